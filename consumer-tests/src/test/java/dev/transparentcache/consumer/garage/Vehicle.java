package dev.transparentcache.consumer.garage;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.List;

@Entity
public class Vehicle {
  @Id private Integer id;
  private String plate;
  @ManyToOne private Make make;

  @ManyToOne(fetch = FetchType.LAZY)
  private Customer customer;

  @OneToMany(mappedBy = "vehicle")
  @OrderBy("id")
  private List<Repair> repairs;

  public String getPlate() {
    return plate;
  }

  public Make getMake() {
    return make;
  }

  public Customer getCustomer() {
    return customer;
  }

  public List<Repair> getRepairs() {
    return repairs;
  }
}
