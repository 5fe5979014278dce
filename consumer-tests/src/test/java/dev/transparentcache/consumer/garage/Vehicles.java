package dev.transparentcache.consumer.garage;

import org.springframework.data.jpa.repository.JpaRepository;

public interface Vehicles extends JpaRepository<Vehicle, Integer> {}
