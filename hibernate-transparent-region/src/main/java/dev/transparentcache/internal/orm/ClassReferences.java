package dev.transparentcache.internal.orm;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** The classes and members that a class's constant pool names (JVM specification, 4.4). */
record ClassReferences(List<String> classes, List<Reference> members) {
  private static final int UTF8 = 1;
  private static final int LONG = 5;
  private static final int DOUBLE = 6;
  private static final int CLASS = 7;
  private static final int FIELD = 9;
  private static final int INTERFACE_METHOD = 11;
  private static final int HEADER_BYTES = 8;

  record Reference(String owner, String name, String descriptor, boolean ofInterface) {}

  /** None where the class file cannot be read, as in a native image. */
  static ClassReferences of(Class<?> type) throws IOException {
    try (InputStream file =
        type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
      return file == null
          ? new ClassReferences(List.of(), List.of())
          : read(new DataInputStream(new ByteArrayInputStream(file.readAllBytes())));
    }
  }

  private static ClassReferences read(DataInputStream in) throws IOException {
    in.skipNBytes(HEADER_BYTES);
    int count = in.readUnsignedShort();
    int[] tags = new int[count];
    int[] first = new int[count];
    int[] second = new int[count];
    String[] texts = new String[count];
    int at = 1;
    while (at < count) {
      tags[at] = in.readUnsignedByte();
      switch (tags[at]) {
        case UTF8 -> texts[at] = in.readUTF();
        case LONG, DOUBLE -> in.skipNBytes(Long.BYTES);
        // A class, string, method type, module or package: one index.
        case CLASS, 8, 16, 19, 20 -> first[at] = in.readUnsignedShort();
        // A method handle.
        case 15 -> in.skipNBytes(3);
        default -> {
          first[at] = in.readUnsignedShort();
          second[at] = in.readUnsignedShort();
        }
      }
      at += tags[at] == LONG || tags[at] == DOUBLE ? 2 : 1;
    }
    ClassReferences found = new ClassReferences(new ArrayList<>(), new ArrayList<>());
    for (int i = 1; i < count; i++) {
      if (tags[i] == CLASS) {
        found.classes.add(texts[first[i]].replace('/', '.'));
      } else if (tags[i] >= FIELD && tags[i] <= INTERFACE_METHOD) {
        found.members.add(
            new Reference(
                texts[first[first[i]]].replace('/', '.'),
                texts[first[second[i]]],
                texts[second[second[i]]],
                tags[i] == INTERFACE_METHOD));
      }
    }
    return found;
  }
}
