package dev.transparentcache.consumer.library;

import jakarta.persistence.QueryHint;
import java.util.List;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.QueryHints;
import org.springframework.transaction.annotation.Transactional;

public interface Books extends JpaRepository<Book, Long>, JpaSpecificationExecutor<Book> {
  interface Title {
    String getTitle();
  }

  List<Book> findByGenreOrderById(String genre);

  Page<Book> findByGenre(String genre, Pageable page);

  List<Title> findByPriceLessThanOrderById(int price);

  @Query("select title from Book where id = ?1")
  String titleOf(long id);

  long countByGenre(String genre);

  boolean existsByTitle(String title);

  @Query(value = "select max(price) from book where genre = ?1", nativeQuery = true)
  int highestPrice(String genre);

  @QueryHints(@QueryHint(name = "org.hibernate.cacheable", value = "false"))
  List<Book> findByTitle(String title);

  @Transactional
  @Modifying
  @Query("update Book b set b.title = ?2 where b.id = ?1")
  void rename(long id, String title);
}
