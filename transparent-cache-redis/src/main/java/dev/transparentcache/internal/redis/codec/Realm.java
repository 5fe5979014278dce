package dev.transparentcache.internal.redis.codec;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The keys of one application on one epoch of one database's log. Names are keyed hashes, and
 * values are sealed. The secret is the epoch, which only a role that reads the log can know, and
 * which ends when the server restarts or the database is copied.
 */
public final class Realm {
  /** Of all that is stored. Nodes of different versions share nothing. */
  public static final int VERSION = 1;

  private static final String HASH = "HmacSHA256";
  private static final int NAME_BYTES = 18;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;
  private static final SecureRandom NONCES = new SecureRandom();

  private final String epoch;
  private final Mac names;
  private final SecretKeySpec sealing;

  public Realm(String namespace, String epoch) {
    this.epoch = epoch;
    Mac root = mac(epoch.getBytes(StandardCharsets.UTF_8));
    this.names = mac(root.doFinal(Codec.encode(List.of(VERSION, namespace, "names"))));
    this.sealing =
        new SecretKeySpec(root.doFinal(Codec.encode(List.of(VERSION, namespace, "values"))), "AES");
  }

  public String epoch() {
    return epoch;
  }

  /** Keys for equal parts are in one hash slot, whatever their kind. */
  public String key(String kind, List<?> parts) {
    return "tc"
        + VERSION
        + ":"
        + kind
        + ":{"
        + Base64.getUrlEncoder().encodeToString(Arrays.copyOf(hash(parts), NAME_BYTES))
        + "}";
  }

  public byte[] hash(List<?> parts) {
    try {
      return ((Mac) names.clone()).doFinal(Codec.encode(parts));
    } catch (CloneNotSupportedException otherProvider) {
      synchronized (this) {
        return names.doFinal(Codec.encode(parts));
      }
    }
  }

  /** The bytes can be opened only under the same key. */
  public byte[] seal(String key, List<?> value) {
    byte[] nonce = new byte[NONCE_BYTES];
    NONCES.nextBytes(nonce);
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, key, nonce).doFinal(Codec.encode(value));
      return ByteBuffer.allocate(NONCE_BYTES + sealed.length).put(nonce).put(sealed).array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Throws {@link Unreadable} unless a node of this realm has sealed the bytes for this key. */
  public List<?> open(String key, byte[] bytes) {
    try {
      if (bytes.length > NONCE_BYTES + TAG_BITS / Byte.SIZE
          && Codec.decode(
                  cipher(Cipher.DECRYPT_MODE, key, bytes)
                      .doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES))
              instanceof List<?> value) {
        return value;
      }
    } catch (GeneralSecurityException altered) {
      // As for any other bytes that are not ours.
    }
    throw new Unreadable();
  }

  private Cipher cipher(int mode, String key, byte[] startsWithNonce)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, sealing, new GCMParameterSpec(TAG_BITS, startsWithNonce, 0, NONCE_BYTES));
    cipher.updateAAD(key.getBytes(StandardCharsets.UTF_8));
    return cipher;
  }

  private static Mac mac(byte[] secret) {
    try {
      Mac mac = Mac.getInstance(HASH);
      mac.init(new SecretKeySpec(secret, HASH));
      return mac;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
