package dev.transparentcache.demo.shop;

import java.math.BigDecimal;
import java.util.Optional;
import org.springframework.data.repository.Repository;

public interface Purchases extends Repository<Purchase, Long> {
  record Receipt(
      long id, long bookId, String title, String customer, int quantity, BigDecimal total) {}

  Optional<Receipt> findReceiptById(long id);

  Purchase save(Purchase purchase);
}
