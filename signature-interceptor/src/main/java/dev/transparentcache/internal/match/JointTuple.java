package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Term;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A changed row's image with the rows it joins. A slot that is empty may hold any row. */
public final class JointTuple {
  private final @Nullable Image[] slots;

  private JointTuple(@Nullable Image[] slots) {
    this.slots = slots;
  }

  public static JointTuple of(Image changed) {
    return new JointTuple(new Image[] {changed});
  }

  public JointTuple with(int slot, Image image) {
    @Nullable Image[] more = Arrays.copyOf(slots, Math.max(slots.length, slot + 1));
    more[slot] = image;
    return new JointTuple(more);
  }

  /** The field's text, null for NULL, or {@link Image#UNKNOWN}. */
  public @Nullable String text(Field field) {
    Image image = field.source() < slots.length ? slots[field.source()] : null;
    return image == null ? Image.UNKNOWN : image.text(field.column().number());
  }

  /** A value as {@link Values} has them, or a {@link Values.Special}. */
  public Object value(Field field) {
    return Values.parse(field.type(), text(field));
  }

  public Object value(Term term) {
    Object value = value(term.field());
    return term.fold() != Term.Fold.NONE && value instanceof String text
        ? Values.fold(text, term.fold())
        : value;
  }
}
