package dev.transparentcache.internal.exact;

import dev.transparentcache.internal.sql.BuiltIns;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cuts a statement's tokens into the clauses of an {@link ExactQuery}. */
final class ExactReader {
  private static final int MAX_TABLES = 100;
  private static final int MAX_NESTING = 40;
  private static final Set<String> ROW_LIMITS = BuiltIns.words("limit offset fetch");
  private static final Set<String> SECTIONS =
      BuiltIns.words("select from where group having order limit offset fetch");
  private static final Set<String> JOINS = BuiltIns.words("join inner left cross");
  private static final Set<String> SUBQUERIES = BuiltIns.words("select with values");
  private static final Set<String> UNREAD =
      BuiltIns.words(
          "union intersect except window for into right full natural using lateral only"
              + " tablesample");

  private final Tokens tokens;
  private final List<String> aliases = new ArrayList<>();

  /** The tokens from one index up to another. */
  private record Stretch(int from, int to) {}

  private record Item(List<String> name, boolean optional, Stretch on) {}

  private static final class NotExact extends Exception {
    private static final long serialVersionUID = 1;

    NotExact() {
      super(null, null, false, false);
    }
  }

  private ExactReader(Tokens tokens) {
    this.tokens = tokens;
  }

  static @Nullable ExactQuery read(Tokens tokens) {
    try {
      return new ExactReader(tokens).statement();
    } catch (NotExact e) {
      return null;
    }
  }

  private ExactQuery statement() throws NotExact {
    Map<String, Stretch> sections = sections();
    Stretch none = new Stretch(0, 0);
    Stretch outputs = sections.getOrDefault("select", none);
    boolean distinct = tokens.get(1).is("distinct");
    require(!tokens.get(1).is("all") && !tokens.match(1, "distinct", "on"));

    List<ExactQuery.Table> tables = new ArrayList<>();
    for (Item item : items(sections.getOrDefault("from", none))) {
      tables.add(new ExactQuery.Table(item.name(), item.optional(), conjuncts(item.on(), 0)));
    }
    List<Clause> selected = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (Stretch output : split(new Stretch(distinct ? 2 : 1, outputs.to()))) {
      // A star stands for any number of columns.
      require(!tokens.get(output.to() - 1).is("*"));
      boolean aliased = tokens.get(output.to() - 2).is("as");
      names.add(aliased ? tokens.get(output.to() - 1).text() : "");
      selected.add(clause(aliased ? new Stretch(output.from(), output.to() - 2) : output));
    }
    return new ExactQuery(
        distinct,
        List.copyOf(selected),
        List.copyOf(names),
        List.copyOf(tables),
        conjuncts(sections.getOrDefault("where", none), 0),
        list(sections.getOrDefault("group", none)),
        conjuncts(sections.getOrDefault("having", none), 0),
        list(sections.getOrDefault("order", none)),
        clause(sections.getOrDefault("limit", none)));
  }

  private Map<String, Stretch> sections() throws NotExact {
    require(tokens.get(0).is("select"));
    for (int i = 0; i < tokens.size(); i++) {
      require(tokens.get(i).kind() != Token.Kind.STRANGE && !tokens.get(i).is(";"));
    }
    Map<String, Stretch> sections = new HashMap<>();
    String name = "select";
    int from = 1;
    for (int i : outermost(new Stretch(1, tokens.size()))) {
      Token token = tokens.get(i);
      Token previous = tokens.get(i - 1);
      if (previous.is(".") || previous.is("as") || name.equals("limit")) {
        require(!token.is("for"));
        continue;
      }
      require(!token.isAnyOf(UNREAD) || (token.is("right") && tokens.get(i + 1).is("(")));
      if (token.isAnyOf(SECTIONS) && !previous.is("distinct") && !previous.is("within")) {
        require(sections.put(name, new Stretch(from, i)) == null);
        boolean limits = token.isAnyOf(ROW_LIMITS);
        name = limits ? "limit" : token.text();
        from = limits ? i : tokens.get(i + 1).is("by") ? i + 2 : i + 1;
      }
    }
    require(sections.put(name, new Stretch(from, tokens.size())) == null);
    return sections;
  }

  private List<Item> items(Stretch from) throws NotExact {
    List<Item> items = new ArrayList<>();
    List<Integer> outermost = outermost(from);
    int at = from.from();
    while (at < from.to()) {
      boolean optional = tokens.get(at).is("left");
      while (tokens.get(at).isAnyOf(JOINS)
          || tokens.get(at).is("outer")
          || tokens.get(at).is(",")) {
        at++;
      }
      int start = at;
      int end =
          outermost.stream().filter(i -> i > start && startsItem(i)).findFirst().orElse(from.to());
      List<String> name = new ArrayList<>();
      if (tokens.get(at).is("(")) {
        at = outermost.stream().filter(i -> i > start).findFirst().orElse(end);
      } else {
        do {
          require(tokens.get(at).isName());
          name.add(tokens.get(at).text());
          at += 2;
        } while (tokens.get(at - 1).is("."));
        at--;
      }
      at += tokens.get(at).is("as") ? 1 : 0;
      boolean aliased = at < end && !tokens.get(at).is("on") && tokens.get(at).isName();
      aliases.add(
          aliased ? tokens.get(at++).text() : name.isEmpty() ? "" : name.get(name.size() - 1));
      require(aliases.size() <= MAX_TABLES && (at == end || tokens.get(at).is("on")));
      // "a left join b join c on x on y" nests without brackets.
      require(!optional || at < end);
      Stretch on = new Stretch(Math.min(at + 1, end), end);
      require(outermost(on).stream().noneMatch(i -> tokens.get(i).is("on")));
      items.add(new Item(List.copyOf(name), optional, on));
      at = end;
    }
    return items;
  }

  private boolean startsItem(int at) {
    Token token = tokens.get(at);
    return token.is(",")
        || (token.isAnyOf(JOINS)
            && !tokens.get(at - 1).is(".")
            && !(token.is("left") && tokens.get(at + 1).is("(")));
  }

  private List<Clause> conjuncts(Stretch whole, int nesting) throws NotExact {
    require(nesting <= MAX_NESTING);
    List<Integer> outermost = outermost(whole);
    if (outermost.isEmpty()) {
      return List.of();
    } else if (outermost.size() == 1
        && tokens.get(whole.from()).is("(")
        && !tokens.get(whole.from() + 1).isAnyOf(SUBQUERIES)) {
      return conjuncts(new Stretch(whole.from() + 1, whole.to() - 1), nesting + 1);
    }
    List<Integer> ands = new ArrayList<>();
    boolean between = false;
    for (int i : outermost) {
      if (isKeyword(i, "or")) {
        return List.of(clause(whole));
      } else if (isKeyword(i, "between")) {
        between = true;
      } else if (isKeyword(i, "and")) {
        if (!between) {
          ands.add(i);
        }
        between = false;
      }
    }
    if (ands.isEmpty()) {
      return List.of(clause(whole));
    }
    List<Clause> conjuncts = new ArrayList<>();
    for (Stretch part : cut(whole, ands)) {
      conjuncts.addAll(conjuncts(part, nesting + 1));
    }
    return List.copyOf(conjuncts);
  }

  private List<Clause> list(Stretch whole) throws NotExact {
    List<Clause> clauses = new ArrayList<>();
    for (Stretch item : split(whole)) {
      clauses.add(clause(item));
    }
    return List.copyOf(clauses);
  }

  private Clause clause(Stretch stretch) throws NotExact {
    List<Clause.Part> parts = new ArrayList<>();
    int at = stretch.from();
    while (at < stretch.to()) {
      Token token = tokens.get(at);
      int table =
          token.isName() && !tokens.get(at - 1).is(".") ? aliases.indexOf(token.text()) : -1;
      if (table >= 0) {
        // Any other use is a whole row, or a subquery's own table of that name.
        require(tokens.get(at + 1).is(".") && tokens.get(at + 2).isName());
        require(!tokens.get(at + 3).is(".") && !tokens.get(at + 3).is("("));
        parts.add(new Clause.Column(table, tokens.get(at + 2).text()));
        at += 3;
      } else {
        parts.add(
            token.kind() == Token.Kind.PARAMETER
                ? new Clause.Parameter(Integer.parseInt(token.text()))
                : new Clause.Text(
                    token.kind() == Token.Kind.WORD
                        ? token.text()
                        : tokens.sql().substring(token.start(), token.end())));
        at++;
      }
    }
    return new Clause(List.copyOf(parts));
  }

  private List<Stretch> split(Stretch whole) {
    return whole.from() >= whole.to()
        ? List.of()
        : cut(whole, outermost(whole).stream().filter(i -> tokens.get(i).is(",")).toList());
  }

  private static List<Stretch> cut(Stretch whole, List<Integer> separators) {
    List<Stretch> parts = new ArrayList<>();
    int from = whole.from();
    for (int separator : separators) {
      parts.add(new Stretch(from, separator));
      from = separator + 1;
    }
    parts.add(new Stretch(from, whole.to()));
    return parts;
  }

  /** The tokens outside any bracket or CASE. Such a group stands there as its first token. */
  private List<Integer> outermost(Stretch stretch) {
    List<Integer> found = new ArrayList<>();
    int depth = 0;
    for (int i = stretch.from(); i < stretch.to(); i++) {
      if (depth == 0) {
        found.add(i);
      }
      Token token = tokens.get(i);
      if (token.is("(") || token.is("[") || isKeyword(i, "case")) {
        depth++;
      } else if (token.is(")") || token.is("]") || isKeyword(i, "end")) {
        depth--;
      }
    }
    return found;
  }

  private boolean isKeyword(int at, String word) {
    return tokens.get(at).is(word) && !tokens.get(at - 1).is(".") && !tokens.get(at - 1).is("as");
  }

  private static void require(boolean condition) throws NotExact {
    if (!condition) {
      throw new NotExact();
    }
  }
}
