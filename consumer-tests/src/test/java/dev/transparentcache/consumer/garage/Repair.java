package dev.transparentcache.consumer.garage;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.time.LocalDate;

@Entity
public class Repair {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private Integer id;

  private LocalDate done;
  private String task;

  @ManyToOne(fetch = FetchType.LAZY)
  private Vehicle vehicle;

  @ManyToOne(fetch = FetchType.LAZY)
  private Mechanic mechanic;

  protected Repair() {}

  Repair(Vehicle vehicle, Mechanic mechanic, LocalDate done, String task) {
    this.vehicle = vehicle;
    this.mechanic = mechanic;
    this.done = done;
    this.task = task;
  }

  public Integer getId() {
    return id;
  }

  public LocalDate getDone() {
    return done;
  }

  public String getTask() {
    return task;
  }

  public Mechanic getMechanic() {
    return mechanic;
  }
}
