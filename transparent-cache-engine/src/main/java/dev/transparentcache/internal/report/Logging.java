package dev.transparentcache.internal.report;

import dev.transparentcache.internal.jdbc.Ticks;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The library's log. Nothing here prints a bound value or row data above DEBUG. */
public final class Logging {
  private static final System.Logger LOGGER = System.getLogger("dev.transparentcache");
  private static final long QUIET_TIME = Ticks.ofMillis(60_000);
  private static final Map<String, Long> LAST_FAULTS = new ConcurrentHashMap<>();

  private Logging() {}

  public static void debug(Supplier<String> message) {
    LOGGER.log(System.Logger.Level.DEBUG, message);
  }

  public static void info(String message) {
    LOGGER.log(System.Logger.Level.INFO, message);
  }

  public static void warn(String message) {
    LOGGER.log(System.Logger.Level.WARNING, message);
  }

  /** Reports a fault that the application does not see, at most once a minute for each activity. */
  public static void fault(String activity, Throwable cause) {
    long now = Ticks.now();
    if (LAST_FAULTS.merge(
            activity, now, (last, current) -> current - last > QUIET_TIME ? current : last)
        == now) {
      warn(
          "Transparent Cache failed while "
              + activity
              + ", which costs only hits: "
              + describe(cause));
    }
    LOGGER.log(System.Logger.Level.DEBUG, "Fault while " + activity, cause);
  }

  /** Data errors and Java exceptions can quote a value, so only their kind is told. */
  public static String describe(Throwable cause) {
    if (!(cause instanceof SQLException failure)) {
      return cause.getClass().getName();
    }
    String state = String.valueOf(failure.getSQLState());
    return state.startsWith("22") || state.startsWith("23")
        ? "SQL state " + state
        : String.valueOf(failure.getMessage()).lines().findFirst().orElse("")
            + " (SQL state "
            + state
            + ")";
  }
}
