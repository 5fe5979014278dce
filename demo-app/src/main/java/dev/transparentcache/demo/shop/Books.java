package dev.transparentcache.demo.shop;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.repository.Repository;

public interface Books extends Repository<Book, Long> {
  record Card(long id, String title, String authorName, BigDecimal price) {}

  record Details(
      long id,
      String title,
      String genre,
      String blurb,
      int published,
      BigDecimal price,
      int stock,
      long authorId) {}

  @Query("select distinct b.genre from Book b order by b.genre")
  List<String> findGenres();

  Page<Card> findByGenre(String genre, Pageable page);

  Page<Card> findByTitleContainingIgnoreCase(String words, Pageable page);

  List<Card> findTop5ByOrderBySoldDescIdAsc();

  List<Card> findTop4ByAuthorIdAndIdNotOrderById(long authorId, long bookId);

  Optional<Details> findDetailsById(long id);

  /** Returns 0 if there are too few copies. */
  @Modifying
  @Query(
      "update Book set stock = stock - :copies, sold = sold + :copies where id = :id and stock >="
          + " :copies")
  int sell(long id, int copies);
}
