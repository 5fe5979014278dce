package dev.transparentcache.consumer.garage;

import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;

public interface Customers extends JpaRepository<Customer, Integer> {
  Page<Customer> findBySurnameStartingWith(String prefix, Pageable page);
}
