package dev.transparentcache.consumer.garage;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Make {
  @Id private Integer id;
  private String name;

  public String getName() {
    return name;
  }
}
