package dev.transparentcache.internal.lifetimes;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** A Bloom filter of addresses, in the form that the browser's script reads. */
public final class StaleFilter {
  /** Ten TCP segments, which a new connection sends at once. */
  public static final int BYTES = 14_600;

  /** The best number for 20,000 addresses. */
  private static final int HASHES = 4;

  private final BitSet bits = new BitSet();

  public void add(String target) {
    places(target).forEach(bits::set);
  }

  public boolean mayContain(String target) {
    return places(target).allMatch(bits::get);
  }

  public boolean isEmpty() {
    return bits.isEmpty();
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bits.toByteArray(), BYTES);
  }

  public byte[] toGzip() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(bytes)) {
      zip.write(toBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Adds what another filter's {@link #toGzip} holds. */
  void addAll(byte[] gzip) {
    try (GZIPInputStream zip = new GZIPInputStream(new ByteArrayInputStream(gzip))) {
      bits.or(BitSet.valueOf(zip.readNBytes(BYTES)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** FNV-1a, and then MurmurHash3's finish. client.js does the same. */
  private static IntStream places(String target) {
    int hash = target.chars().reduce(0x811c9dc5, (sum, letter) -> (sum ^ letter) * 0x01000193);
    return IntStream.range(0, HASHES)
        .map(i -> Integer.remainderUnsigned(mix(hash + i * 0x9e3779b9), BYTES * Byte.SIZE));
  }

  private static int mix(int value) {
    int once = (value ^ (value >>> 16)) * 0x85ebca6b;
    int twice = (once ^ (once >>> 13)) * 0xc2b2ae35;
    return twice ^ (twice >>> 16);
  }
}
