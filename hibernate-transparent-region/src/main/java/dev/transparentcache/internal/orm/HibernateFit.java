package dev.transparentcache.internal.orm;

import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out at start whether the hooks fit the Hibernate that is running. The JVM would link each
 * call only when a user's query first reached it.
 */
final class HibernateFit {
  private static final String OWN = HibernateFit.class.getPackageName() + ".";
  private static final @Nullable String MISFIT = check();

  private HibernateFit() {}

  /** What does not fit, or null. */
  static @Nullable String misfit() {
    return MISFIT;
  }

  private static @Nullable String check() {
    try {
      Set<String> seen = new HashSet<>(Set.of(OWN + "RegistryContributor", OWN + "Starter"));
      Deque<String> open = new ArrayDeque<>(seen);
      while (!open.isEmpty()) {
        Class<?> own = load(open.remove());
        requireImplemented(own);
        ClassReferences references = ClassReferences.of(own);
        references.classes().stream()
            .filter(name -> name.startsWith(OWN) && seen.add(name))
            .forEach(open::add);
        for (ClassReferences.Reference member : references.members()) {
          if ((member.owner().startsWith("org.hibernate.") || member.owner().startsWith(OWN))
              && !exists(member)) {
            return member.owner() + "." + member.name() + " is missing or has changed";
          }
        }
      }
      Class.forName(OWN + "VersionedCalls");
      return null;
    } catch (ClassNotFoundException | IOException | LinkageError | RuntimeException e) {
      return String.valueOf(e.getCause() != null ? e.getCause() : e);
    }
  }

  private static void requireImplemented(Class<?> own) {
    for (Method method : own.getMethods()) {
      if (Modifier.isAbstract(method.getModifiers()) && !Modifier.isAbstract(own.getModifiers())) {
        throw new AbstractMethodError(method.toString());
      }
    }
  }

  private static boolean exists(ClassReferences.Reference member) throws ClassNotFoundException {
    Class<?> owner = load(member.owner());
    if (member.descriptor().startsWith("(") && owner.isInterface() != member.ofInterface()) {
      return false;
    }
    return declares(owner, member) || (owner.isInterface() && declares(Object.class, member));
  }

  private static boolean declares(@Nullable Class<?> type, ClassReferences.Reference wanted) {
    if (type == null) {
      return false;
    }
    Stream<Member> members =
        Stream.<Member[]>of(
                type.getDeclaredMethods(), type.getDeclaredConstructors(), type.getDeclaredFields())
            .flatMap(Arrays::stream);
    return members.anyMatch(member -> is(member, wanted))
        || declares(type.getSuperclass(), wanted)
        || Arrays.stream(type.getInterfaces()).anyMatch(parent -> declares(parent, wanted));
  }

  private static boolean is(Member member, ClassReferences.Reference wanted) {
    boolean reachable =
        Modifier.isPublic(member.getModifiers())
            || Modifier.isProtected(member.getModifiers())
            || member.getDeclaringClass().getName().startsWith(OWN);
    boolean named =
        wanted
            .name()
            .equals(member instanceof java.lang.reflect.Constructor ? "<init>" : member.getName());
    return reachable && named && descriptor(member).equals(wanted.descriptor());
  }

  private static String descriptor(Member member) {
    return member instanceof Field field
        ? field.getType().descriptorString()
        : MethodType.methodType(
                member instanceof Method method ? method.getReturnType() : void.class,
                ((Executable) member).getParameterTypes())
            .descriptorString();
  }

  private static Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, false, HibernateFit.class.getClassLoader());
  }
}
