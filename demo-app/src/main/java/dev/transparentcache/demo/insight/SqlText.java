package dev.transparentcache.demo.insight;

import java.util.regex.Pattern;

/** Shortens Hibernate's SQL for reading. The result is not meant to run. */
final class SqlText {
  private static final Pattern ALIAS = Pattern.compile("\\b([a-z])\\d+_\\d+\\b");
  private static final Pattern LONG_SELECT_LIST =
      Pattern.compile("^select [\\w.]+(,[\\w.]+){3,} from");
  private static final Pattern JOIN_CONDITION = Pattern.compile(" on [\\w.]+=[\\w.]+");

  private SqlText() {}

  static String summary(String sql) {
    String text = ALIAS.matcher(sql).replaceAll("$1");
    text = LONG_SELECT_LIST.matcher(text).replaceAll("select … from");
    return JOIN_CONDITION.matcher(text).replaceAll("").replace(",", ", ");
  }
}
