package dev.transparentcache.consumer.garage;

import org.springframework.data.jpa.repository.JpaRepository;

public interface Mechanics extends JpaRepository<Mechanic, Integer> {}
