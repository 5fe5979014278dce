package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.hibernate.Hibernate;
import org.jspecify.annotations.Nullable;

/** Pages of owners that show each one's pets and their visits, through lazy collections. */
public final class Owners implements Workload {
  private static final int OWNERS = 2000;
  private static final int PAGE = 20;

  @Entity(name = "Owner")
  static class Owner {
    @Id int id;
    String name = "";

    @OneToMany(mappedBy = "owner")
    List<Pet> pets = new ArrayList<>();
  }

  @Entity(name = "Pet")
  static class Pet {
    @Id int id;
    String name = "";

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Owner owner;

    @OneToMany(mappedBy = "pet")
    List<Visit> visits = new ArrayList<>();
  }

  @Entity(name = "Visit")
  static class Visit {
    @Id int id;
    String reason = "";

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Pet pet;
  }

  @Override
  public String name() {
    return "Owners";
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(Owner.class, Pet.class, Visit.class);
  }

  @Override
  public String loadSql() {
    return """
    insert into owner (id, name) select i, 'Owner ' || i from generate_series(0, $N - 1) i;
    insert into pet (id, owner_id, name) select i, i / 2, 'Pet ' || i from generate_series(0, 2 * $N - 1) i;
    insert into visit (id, pet_id, reason) select i, floor(random() * 2 * $N), md5(i::text) from generate_series(1, 4 * $N) i;
    create index on pet (owner_id);
    create index on visit (pet_id);
    """
        .replace("$N", Integer.toString(OWNERS));
  }

  @Override
  public int traceLength() {
    return OWNERS / PAGE;
  }

  @Override
  public Operation next(RandomGenerator random) {
    int first = PAGE * random.nextInt(OWNERS / PAGE);
    return Operation.read(
        (session, queries) ->
            queries
                .list(session, Owner.class, "from Owner where id >= ?1 order by id", PAGE, first)
                .forEach(owner -> owner.pets.forEach(pet -> Hibernate.initialize(pet.visits))));
  }
}
