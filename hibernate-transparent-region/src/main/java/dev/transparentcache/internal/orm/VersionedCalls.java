package dev.transparentcache.internal.orm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.hibernate.LockOptions;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.loader.ast.internal.SingleIdEntityLoaderStandardImpl;
import org.hibernate.loader.ast.internal.SingleIdLoadPlan;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.results.internal.RowProcessingStateStandardImpl;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesSourceProcessingStateStandardImpl;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingOptions;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowReader;
import org.jspecify.annotations.Nullable;

/** The calls whose argument or result types differ between Hibernate's versions. */
final class VersionedCalls {
  private static final Method EXECUTE_METHOD = method(JdbcSelectExecutor.class, "executeQuery", 8);
  private static final MethodHandle EXECUTE = erased(EXECUTE_METHOD);
  private static final MethodHandle PRODUCER =
      erased(method(EXECUTE_METHOD.getParameterTypes()[0], "getJdbcValuesMappingProducer", 0));
  private static final MethodHandle CONSUME = erased(method(ResultsConsumer.class, "consume", 6));
  private static final MethodHandle NEW_ROW_STATE =
      erased(
          Arrays.stream(RowProcessingStateStandardImpl.class.getConstructors())
              .filter(constructor -> constructor.getParameterCount() == 4)
              .findAny()
              .orElseThrow());
  private static final Method LOAD_PLAN =
      method(SingleIdEntityLoaderStandardImpl.class, "resolveLoadPlan", -1);
  private static final Method LOAD_SELECT = method(SingleIdLoadPlan.class, "getJdbcSelect", 0);

  private static final Class<?> PLAIN_SELECT = plainSelect();

  private VersionedCalls() {}

  /** Other kinds of select run further statements around their own, to lock rows. */
  static boolean isPlainSelect(JdbcOperation select) {
    return select.getClass() == PLAIN_SELECT;
  }

  /** Runs the select on the database, as the standard executor would have. */
  static @Nullable Object execute(SelectCall call, JdbcSelectExecutor.StatementCreator creator)
      throws Throwable {
    return (Object)
        EXECUTE.invokeExact(
            (Object) JdbcSelectExecutorStandardImpl.INSTANCE,
            (Object) call.operation(),
            (Object) call.bindings(),
            (Object) call.context(),
            (Object) call.transformer(),
            (Object) call.resultType(),
            call.expectedRows(),
            (Object) creator,
            (Object) call.consumer());
  }

  static JdbcValuesMappingProducer producerOf(JdbcOperation select) {
    try {
      return (JdbcValuesMappingProducer) (Object) PRODUCER.invokeExact((Object) select);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static @Nullable Object consume(
      SelectCall call,
      JdbcValues values,
      JdbcValuesSourceProcessingOptions options,
      RowReader<?> reader)
      throws Throwable {
    Object source = new JdbcValuesSourceProcessingStateStandardImpl(call.context(), options);
    Object rows =
        (Object)
            NEW_ROW_STATE.invokeExact(
                source, (Object) call.context(), (Object) reader, (Object) values);
    return (Object)
        CONSUME.invokeExact(
            (Object) call.consumer(),
            (Object) values,
            (Object) call.session(),
            (Object) options,
            source,
            rows,
            (Object) reader);
  }

  /** The select by which the loader would find one entity, without a lock. */
  static JdbcOperation loadSelect(
      SingleIdEntityLoaderStandardImpl<?> loader, LoadQueryInfluencers influencers) {
    Object[] arguments = {LockOptions.NONE, influencers, influencers.getSessionFactory()};
    try {
      return (JdbcOperation)
          LOAD_SELECT.invoke(
              LOAD_PLAN.invoke(loader, Arrays.copyOf(arguments, LOAD_PLAN.getParameterCount())));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Whether Hibernate keeps the entity's state in columns of its own, as for temporal data. */
  static boolean hasAuxiliaryMapping(EntityMappingType entity) {
    try {
      return EntityMappingType.class.getMethod("getAuxiliaryMapping").invoke(entity) != null;
    } catch (NoSuchMethodException addedInVersion74) {
      return false;
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }

  private static Class<?> plainSelect() {
    for (String part : List.of("internal", "spi")) {
      try {
        return Class.forName(
            "org.hibernate.sql.exec." + part + ".JdbcOperationQuerySelect",
            false,
            JdbcOperation.class.getClassLoader());
      } catch (ClassNotFoundException movedInVersion7) {
        // The next package may have it.
      }
    }
    throw new NoClassDefFoundError("JdbcOperationQuerySelect");
  }

  /** With any number of parameters if that is negative. */
  private static Method method(Class<?> type, String name, int parameters) {
    return Arrays.stream(type.getMethods())
        .filter(
            method ->
                method.getName().equals(name)
                    && (parameters < 0 || method.getParameterCount() == parameters))
        .findAny()
        .orElseThrow(() -> new NoSuchMethodError(type.getName() + "." + name));
  }

  private static MethodHandle erased(Executable target) {
    try {
      MethodHandle handle =
          target instanceof Method method
              ? MethodHandles.publicLookup().unreflect(method)
              : MethodHandles.publicLookup().unreflectConstructor((Constructor<?>) target);
      return handle.asType(handle.type().erase());
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
