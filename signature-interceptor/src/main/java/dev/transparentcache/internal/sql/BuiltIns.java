package dev.transparentcache.internal.sql;

import java.util.Set;
import java.util.regex.Pattern;

/** What is known of PostgreSQL's own functions and keywords beyond what the catalog says. */
public final class BuiltIns {
  /** Stable functions that depend on nothing but their arguments and the session context. */
  private static final Set<String> SETTING_DEPENDENT =
      words(
          """
          array_to_json array_to_string concat concat_ws convert convert_from convert_to date date_bin date_part date_trunc extract format
          generate_series json_agg json_build_array json_build_object json_object_agg jsonb_agg jsonb_build_array jsonb_build_object
          jsonb_object_agg length make_timestamptz money numeric overlaps phraseto_tsquery plainto_tsquery quote_literal quote_nullable row_to_json
          time timestamp timestamptz timetz timezone to_char to_date to_json to_jsonb to_number to_timestamp to_tsquery to_tsvector ts_headline
          websearch_to_tsquery\
          """);

  /** Common functions that neither write nor change a setting. */
  private static final Set<String> READ_ONLY =
      words(
          """
          abs age array_agg array_length array_position avg bool_and bool_or btrim cardinality ceil ceiling char char_length character_length chr
          clock_timestamp count current_schema current_setting currval decimal dense_rank every exp first_value floor gen_random_uuid lag last_value
          lastval lead left ln lower lpad ltrim max md5 min mod next first nextval now octet_length position power random rank regexp_replace
          repeat replace right round row_number rpad rtrim sign split_part sqrt starts_with string_agg strpos substr substring sum trunc unnest upper
          varchar varying version like ilike conflict returning\
          """);

  /** Keywords and types whose value depends on the clock, the login, chance or the catalog. */
  private static final Set<String> UNSTABLE_WORDS =
      words(
          """
          current_date current_time current_timestamp localtime localtimestamp current_user current_role session_user system_user user
          current_schema current_catalog tablesample regclass regcollation regnamespace regoper regoperator regproc regprocedure regrole regtype\
          """);

  private static final Pattern CLOCK_WORD =
      Pattern.compile("(?i)(?<![a-z])(now|today|tomorrow|yesterday)(?![a-z])");

  private BuiltIns() {}

  public static boolean dependsOnlyOnSettings(String function) {
    return SETTING_DEPENDENT.contains(function);
  }

  static boolean onlyReads(String function) {
    return READ_ONLY.contains(function) || SETTING_DEPENDENT.contains(function);
  }

  public static boolean isUnstable(Token word) {
    return word.isAnyOf(UNSTABLE_WORDS);
  }

  /** Whether a string, read as a date or time, would mean the current one. */
  public static boolean namesTheClock(String text) {
    return CLOCK_WORD.matcher(text).find();
  }

  /** The words of a text, split at white space. */
  public static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+"));
  }
}
