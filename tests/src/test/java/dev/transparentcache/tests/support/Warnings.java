package dev.transparentcache.tests.support;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects the library's warnings, in place of printing them, until it is closed. */
public final class Warnings extends Handler implements AutoCloseable {
  private final Logger logger = Logger.getLogger("dev.transparentcache");
  private final Level usual = logger.getLevel();
  private final List<LogRecord> records = new CopyOnWriteArrayList<>();

  public Warnings() {
    logger.setLevel(Level.INFO);
    logger.addHandler(this);
    logger.setUseParentHandlers(false);
  }

  public Warnings withDebug() {
    logger.setLevel(Level.FINE);
    return this;
  }

  public List<String> messages() {
    return at(Level.WARNING);
  }

  public List<String> at(Level level) {
    return records.stream()
        .filter(record -> record.getLevel().equals(level))
        .map(LogRecord::getMessage)
        .toList();
  }

  @Override
  public void publish(LogRecord record) {
    records.add(record);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
    logger.setUseParentHandlers(true);
    logger.setLevel(usual);
  }
}
