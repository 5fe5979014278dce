package dev.transparentcache.internal.redis.codec;

import dev.transparentcache.internal.signature.Uncacheable;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Plain values as bytes. Only the classes in {@link Forms} are ever made from bytes. */
public final class Codec {
  private static final int NULL = 0;
  private static final int TEXT = 1;
  private static final int LONG = 2;
  private static final int BYTES = 3;
  private static final int LIST = 4;
  private static final int ARRAY = 5;
  private static final int FIRST_FORM = 16;

  private static final int MAX_DEPTH = 40;

  /** As in PostgreSQL, and one more for bytea. */
  private static final int MAX_DIMENSIONS = 7;

  private Codec() {}

  /** Throws {@link Uncacheable} for a value that has no form. */
  public static byte[] encode(@Nullable Object value) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(256);
    write(out, value);
    return out.toByteArray();
  }

  /** Throws nothing but {@link Unreadable}, and needs memory in proportion to the bytes. */
  public static @Nullable Object decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    Object value;
    try {
      value = read(in, 0);
    } catch (RuntimeException malformed) {
      throw new Unreadable();
    }
    if (in.hasRemaining()) {
      throw new Unreadable();
    }
    return value;
  }

  private static void write(ByteArrayOutputStream out, @Nullable Object value) {
    if (value == null) {
      out.write(NULL);
    } else if (value instanceof String text) {
      writeBytes(out, TEXT, utf8(text));
    } else if (value instanceof Long number) {
      writeNumber(out, LONG, number);
    } else if (value instanceof byte[] bytes) {
      writeBytes(out, BYTES, bytes);
    } else if (Forms.placeOf(value.getClass()) >= 0) {
      int place = Forms.placeOf(value.getClass());
      out.write(FIRST_FORM + place);
      write(out, Forms.ALL.get(place).plain(value));
    } else if (value instanceof List<?> list) {
      writeNumber(out, LIST, list.size());
      list.forEach(element -> write(out, element));
    } else {
      writeArray(out, value);
    }
  }

  private static void writeArray(ByteArrayOutputStream out, Object array) {
    int dimensions = 0;
    Class<?> element = array.getClass();
    for (; element.isArray(); element = element.getComponentType()) {
      dimensions++;
    }
    if (dimensions == 0 || dimensions > MAX_DIMENSIONS || !Forms.ELEMENTS.contains(element)) {
      throw Forms.cannotStore(array.getClass());
    }
    writeNumber(out, ARRAY, Array.getLength(array));
    out.write(dimensions);
    out.write(Forms.ELEMENTS.indexOf(element));
    for (int i = 0; i < Array.getLength(array); i++) {
      write(out, Array.get(array, i));
    }
  }

  private static byte[] utf8(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        if (!new String(bytes, StandardCharsets.UTF_8).equals(text)) {
          throw new Uncacheable("it holds text that is not valid Unicode");
        }
        break;
      }
    }
    return bytes;
  }

  private static void writeBytes(ByteArrayOutputStream out, int tag, byte[] bytes) {
    writeNumber(out, tag, bytes.length);
    out.writeBytes(bytes);
  }

  /** Seven bits to a byte, with the sign in the lowest. */
  private static void writeNumber(ByteArrayOutputStream out, int tag, long number) {
    out.write(tag);
    long rest = (number << 1) ^ (number >> 63);
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      out.write((int) (rest & 0x7F) | 0x80);
    }
    out.write((int) rest);
  }

  private static @Nullable Object read(ByteBuffer in, int depth) {
    if (depth > MAX_DEPTH) {
      throw new Unreadable();
    }
    int tag = in.get();
    return switch (tag) {
      case NULL -> null;
      case TEXT -> new String(readBytes(in), StandardCharsets.UTF_8);
      case LONG -> readNumber(in);
      case BYTES -> readBytes(in);
      case LIST -> readElements(in, readLength(in), depth);
      case ARRAY -> readArray(in, depth);
      default ->
          Forms.ALL
              .get(tag - FIRST_FORM)
              .fromPlain()
              .apply(Objects.requireNonNull(read(in, depth + 1)));
    };
  }

  private static List<@Nullable Object> readElements(ByteBuffer in, int length, int depth) {
    List<@Nullable Object> elements = new ArrayList<>();
    while (elements.size() < length) {
      elements.add(read(in, depth + 1));
    }
    return Collections.unmodifiableList(elements);
  }

  private static Object readArray(ByteBuffer in, int depth) {
    int length = readLength(in);
    int dimensions = in.get();
    Class<?> component = Forms.ELEMENTS.get(in.get());
    if (dimensions < 1 || dimensions > MAX_DIMENSIONS) {
      throw new Unreadable();
    }
    for (int i = 1; i < dimensions; i++) {
      component = component.arrayType();
    }
    List<@Nullable Object> elements = readElements(in, length, depth);
    Object array = Array.newInstance(component, length);
    for (int i = 0; i < length; i++) {
      Array.set(array, i, elements.get(i));
    }
    return array;
  }

  private static byte[] readBytes(ByteBuffer in) {
    byte[] bytes = new byte[readLength(in)];
    in.get(bytes);
    return bytes;
  }

  private static int readLength(ByteBuffer in) {
    long length = readNumber(in);
    if (length < 0 || length > in.remaining()) {
      throw new Unreadable();
    }
    return (int) length;
  }

  private static long readNumber(ByteBuffer in) {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = in.get();
      bits |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new Unreadable();
  }
}
