package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.Conditions;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Template;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a drain might report a write to one subscriber. Joined rows may be any. It is for
 * one thread and one lookup.
 */
public final class Exposure implements java.util.function.Predicate<RowWrite> {
  private final @Nullable List<Signature> signatures;
  private final Arguments arguments;
  private @Nullable Condition @Nullable [] conditions;

  public Exposure(Subscriber subscriber) {
    this(subscriber.signatures(), subscriber.arguments());
  }

  /** For a result that has no entry. */
  public Exposure(@Nullable List<Signature> signatures, Arguments arguments) {
    this.signatures = signatures;
    this.arguments = arguments;
  }

  @Override
  public boolean test(RowWrite write) {

    if (signatures == null) {
      return true;
    }
    for (int i = 0; i < signatures.size(); i++) {
      Template template = signatures.get(i).watch().template();
      if (template.table().name().equals(write.mutation().table())) {
        Change change = write.in(template.table());
        if (change.touches(template.reads())) {
          for (Image image : change.images()) {
            if (condition(signatures, i).mayMatch(JointTuple.of(image))) {
              return true;
            }
          }
        }
      }
    }
    return false;
  }

  private Condition condition(List<Signature> signatures, int i) {
    if (conditions == null) {
      conditions = new Condition[signatures.size()];
    }
    Condition condition = conditions[i];
    if (condition == null) {
      condition = Conditions.bind(signatures.get(i).watch().predicate(), arguments);
      conditions[i] = condition;
    }
    return condition;
  }
}
