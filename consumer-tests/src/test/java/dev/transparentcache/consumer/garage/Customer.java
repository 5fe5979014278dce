package dev.transparentcache.consumer.garage;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Version;
import java.util.List;

@Entity
public class Customer {
  @Id private Integer id;
  @Version private int version;
  private String surname;
  private String town;
  private String phone;

  @OneToMany(mappedBy = "customer", fetch = FetchType.EAGER)
  @OrderBy("plate")
  private List<Vehicle> vehicles;

  public Integer getId() {
    return id;
  }

  public int getVersion() {
    return version;
  }

  public String getSurname() {
    return surname;
  }

  public String getTown() {
    return town;
  }

  public String getPhone() {
    return phone;
  }

  public void setPhone(String phone) {
    this.phone = phone;
  }

  public List<Vehicle> getVehicles() {
    return vehicles;
  }
}
