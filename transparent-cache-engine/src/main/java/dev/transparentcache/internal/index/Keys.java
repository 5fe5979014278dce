package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Values;
import java.nio.charset.StandardCharsets;

/** Maps column values to the 64-bit keys of the trees. Different values may share a key. */
public final class Keys {
  static final int WINDOW = Long.BYTES;

  private Keys() {}

  /** Adds a value to a hash. Values that compare equal hash alike. */
  public static long hash(long seed, Object value) {
    if (value instanceof String text) {
      long hash = seed;
      for (int i = 0; i < text.length(); i++) {
        hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
      }
      return mix(hash + text.length());
    }
    return mix(
        seed * 0x9E3779B97F4A7C15L
            + (value == Values.Special.NULL ? 0x6A09E667F3BCC908L : order(value)));
  }

  static long hash(long seed, byte[] text, int length) {
    long hash = seed;
    for (int i = 0; i < length; i++) {
      hash = (hash ^ text[i]) * 0x100000001B3L;
    }
    return hash;
  }

  /** Never reverses the order of two values. */
  public static long order(Object value) {
    if (value instanceof Long number) {
      return number;
    } else if (value instanceof String text) {
      return window(bytes(text), 0, 0);
    }
    long bits = Double.doubleToLongBits(((Number) value).doubleValue() + 0.0);
    return bits ^ (bits >> 63 & Long.MAX_VALUE);
  }

  /** Eight bytes of a text from an offset on, filled up with the padding byte. */
  static long window(byte[] text, int offset, int padding) {
    long key = 0;
    for (int i = offset; i < offset + WINDOW; i++) {
      key = key << 8 | (i < text.length ? text[i] & 0xFF : padding);
    }
    return key ^ Long.MIN_VALUE;
  }

  /** UTF-8 sorts as code points do. */
  static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static long mix(long value) {
    long mixed = (value ^ value >>> 32) * 0xD6E8FEB86659FD93L;
    mixed = (mixed ^ mixed >>> 32) * 0xD6E8FEB86659FD93L;
    return mixed ^ mixed >>> 32;
  }
}
