package dev.transparentcache.demo.shop;

import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;

public interface Reviews extends JpaRepository<Review, Long> {
  record Rating(long count, double average) {}

  List<Review> findTop5ByBookOrderByIdDesc(Book book);

  @Query(
      "select new dev.transparentcache.demo.shop.Reviews$Rating(count(*), coalesce(avg(r.stars),"
          + " 0)) from Review r where r.book = :book")
  Rating rate(Book book);
}
