package dev.transparentcache.tests.graphs;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.DefaultEnhancementContext;
import org.hibernate.bytecode.enhance.spi.Enhancer;
import org.hibernate.bytecode.internal.bytebuddy.BytecodeProviderImpl;

/** Loads this package's classes anew, enhanced as Hibernate's build plugins would. */
final class EnhancingLoader extends ClassLoader {
  static final ClassLoader INSTANCE = new EnhancingLoader();

  private final Enhancer enhancer =
      new BytecodeProviderImpl()
          .getEnhancer(
              new DefaultEnhancementContext() {
                @Override
                public boolean doBiDirectionalAssociationManagement(
                    org.hibernate.bytecode.enhance.spi.UnloadedField field) {
                  return false;
                }
              });

  private EnhancingLoader() {
    super(EnhancingLoader.class.getClassLoader());
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith(EnhancingLoader.class.getPackageName() + ".")) {
      return super.loadClass(name, resolve);
    }
    Class<?> known = findLoadedClass(name);
    if (known != null) {
      return known;
    }
    try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (file == null) {
        throw new ClassNotFoundException(name);
      }
      byte[] plain = file.readAllBytes();
      byte[] code = Objects.requireNonNullElse(enhancer.enhance(name, plain), plain);
      return defineClass(name, code, 0, code.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
