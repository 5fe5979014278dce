package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
@SuppressWarnings("UnusedVariable") // queries read the fields
public class Author {
  @Id private long id;
  private String name = "";
  private String biography = "";

  protected Author() {}
}
