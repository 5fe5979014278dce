package dev.transparentcache.demo.shop;

import org.springframework.data.repository.Repository;

public interface Authors extends Repository<Author, Long> {
  record Profile(String name, String biography) {}

  Profile findProfileById(long id);
}
