package dev.transparentcache.consumer.garage;

import org.springframework.data.jpa.repository.JpaRepository;

public interface Repairs extends JpaRepository<Repair, Integer> {}
