package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.List;

/** What is fixed for the life of one entry. */
public record Frame(
    Basis basis,
    Reading reading,
    Evaluator evaluator,
    Window window,
    long maxBytes,
    long rowsThatFit) {

  /**
   * Throws {@code Uncacheable} if the execution's page is unfit.
   *
   * @param rowsThatFit about how many of the select's rows make {@code maxBytes}
   */
  public static Frame of(Basis basis, RowsKey key, Window added, long maxBytes, long rowsThatFit) {
    Frame frame =
        new Frame(
            basis,
            key.reading(),
            new Evaluator(new Arguments(key.values(), List.of())),
            Window.of(basis.recipe().outline(), key.values(), added),
            maxBytes,
            rowsThatFit);
    if (frame.capacity() > rowsThatFit) {
      throw new Uncacheable(
          "the rows up to its page may be larger than " + Settings.PREFIX + "max_result_size");
    }
    return frame;
  }

  /** The rows of the result that the basis reads, or a negative number for all. */
  public int capacity() {
    return recipe().tallies() == null ? window.capacity() : -1;
  }

  Recipe recipe() {
    return basis.recipe();
  }

  Outline outline() {
    return basis.recipe().outline();
  }

  /** The output that a slot of the reading holds. */
  Item outputOf(int slot) {
    return outline().outputs().get(reading.slots().get(slot).column() - 1);
  }
}
