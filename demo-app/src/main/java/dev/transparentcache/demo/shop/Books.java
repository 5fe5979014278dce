package dev.transparentcache.demo.shop;

import java.math.BigDecimal;
import java.util.List;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;

public interface Books extends JpaRepository<Book, Long> {
  record Genre(String name, long books, BigDecimal from) {}

  @Query("select distinct b.genre from Book b order by b.genre")
  List<String> findGenres();

  @EntityGraph(attributePaths = "author")
  Page<Book> findByGenre(String genre, Pageable page);

  @EntityGraph(attributePaths = "author")
  Page<Book> findByTitleContainingIgnoreCase(String words, Pageable page);

  @EntityGraph(attributePaths = "author")
  List<Book> findTop5ByOrderBySoldDescIdAsc();

  @Query("select b.genre, count(*), min(b.price) from Book b group by b.genre order by b.genre")
  List<Genre> summarizeGenres();

  @Modifying
  @Query("update Book set price = price - 1 where id = :id and price > 2")
  void discount(long id);

  /** Returns 0 if there are too few copies. */
  @Modifying
  @Query(
      "update Book set stock = stock - :copies, sold = sold + :copies where id = :id and stock >="
          + " :copies")
  int sell(long id, int copies);
}
