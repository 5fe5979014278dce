package dev.transparentcache.consumer.library;

import java.util.function.Supplier;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Runs code under each kind of annotation. */
@Service
public class Transactions {
  @Transactional
  public void readWrite(Runnable work) {
    work.run();
  }

  @Transactional(readOnly = true)
  public <T> T readOnly(Supplier<T> work) {
    return work.get();
  }

  @Transactional(isolation = Isolation.REPEATABLE_READ)
  public void repeatableRead(Runnable work) {
    work.run();
  }

  @Transactional(propagation = Propagation.REQUIRES_NEW)
  public <T> T separate(Supplier<T> work) {
    return work.get();
  }
}
