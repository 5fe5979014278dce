package dev.transparentcache.consumer.garage;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.OrderBy;
import java.util.Set;

@Entity
public class Mechanic {
  @Id private Integer id;
  private String name;

  @ElementCollection(fetch = FetchType.EAGER)
  @OrderBy
  private Set<String> skills;

  public Integer getId() {
    return id;
  }

  public String getName() {
    return name;
  }

  public Set<String> getSkills() {
    return skills;
  }
}
