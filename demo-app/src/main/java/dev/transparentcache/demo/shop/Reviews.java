package dev.transparentcache.demo.shop;

import java.util.List;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.repository.Repository;

public interface Reviews extends Repository<Review, Long> {
  record Opinion(String reader, int stars, String body) {}

  record Rating(long count, double average) {}

  List<Opinion> findTop5ByBookIdOrderByIdDesc(long bookId);

  @Query(
      "select new dev.transparentcache.demo.shop.Reviews$Rating(count(*), coalesce(avg(r.stars),"
          + " 0)) from Review r where r.bookId = :bookId")
  Rating rate(long bookId);

  Review save(Review review);
}
