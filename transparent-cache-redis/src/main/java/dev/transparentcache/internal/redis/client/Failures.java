package dev.transparentcache.internal.redis.client;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisException;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names a failure without its message, which may quote an address or what was sent. */
final class Failures {
  private static final Pattern ERROR_CODE = Pattern.compile("[A-Z]{3,}");

  private Failures() {}

  /** Redis's own error code, such as OOM or WRONGPASS, or else the kind of exception. */
  static String describe(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null
        && !(cause instanceof RedisCommandExecutionException)
        && !(cause instanceof javax.net.ssl.SSLException)) {
      cause = cause.getCause();
    }
    Matcher code = ERROR_CODE.matcher(String.valueOf(cause.getMessage()));
    if (cause instanceof RedisCommandExecutionException && code.lookingAt()) {
      return code.group();
    } else if (cause instanceof TimeoutException
        || cause.getClass().getSimpleName().contains("Timeout")) {
      return "no answer in time";
    }
    return cause instanceof java.net.SocketException || cause instanceof RedisException
        ? "no connection"
        : cause.getClass().getSimpleName();
  }
}
