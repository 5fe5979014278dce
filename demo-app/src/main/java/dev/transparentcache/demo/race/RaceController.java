package dev.transparentcache.demo.race;

import jakarta.annotation.PreDestroy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Starts, stops and reports the one race that can run at a time. */
@RestController
@RequestMapping("/api/race")
class RaceController {
  /** A forgotten browser tab should not keep the machine busy. */
  private static final int MAX_ROUNDS = 120;

  private final JdbcConnectionDetails database;
  private volatile Progress progress = new Progress(State.IDLE, null, List.of());
  private volatile boolean stopping;
  private @Nullable Thread runner;

  enum State {
    IDLE,
    PREPARING,
    RUNNING,
    FINISHED,
    FAILED
  }

  record Progress(State state, @Nullable Rules rules, List<Map<Provider, Race.Score>> rounds) {}

  RaceController(JdbcConnectionDetails database) {
    this.database = database;
  }

  @GetMapping
  Progress progress() {
    return progress;
  }

  @PostMapping("/start")
  synchronized Progress start(
      @RequestParam(defaultValue = "5") int writePercent,
      @RequestParam(defaultValue = "true") boolean outsideWrites,
      @RequestParam(defaultValue = "100") int maxStalenessMillis,
      @RequestParam(defaultValue = "" + MAX_ROUNDS) int rounds)
      throws InterruptedException {
    Rules rules =
        new Rules(
            within("writePercent", writePercent, 100),
            outsideWrites,
            within("maxStalenessMillis", maxStalenessMillis, 60_000),
            within("rounds", rounds, MAX_ROUNDS));
    stop();
    stopping = false;
    progress = new Progress(State.PREPARING, rules, List.of());
    runner = new Thread(() -> run(rules), "race");
    runner.start();
    return progress;
  }

  @PostMapping("/stop")
  synchronized Progress stop() throws InterruptedException {
    stopping = true;
    if (runner != null) {
      runner.join();
    }
    return progress;
  }

  @PreDestroy
  void shutDown() throws InterruptedException {
    stop();
  }

  private void run(Rules rules) {
    List<Map<Provider, Race.Score>> rounds = new ArrayList<>();
    State end = State.FAILED;
    try (Race race = new Race(rules, database)) {
      while (!stopping && rounds.size() < rules.rounds()) {
        rounds.add(race.round());
        progress = new Progress(State.RUNNING, rules, List.copyOf(rounds));
      }
      end = State.FINISHED;
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(RaceController.class).error("The race failed", e);
    } finally {
      progress = new Progress(end, rules, List.copyOf(rounds));
    }
  }

  private static int within(String name, int value, int highest) {
    if (value < 0 || value > highest) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, name + " must be from 0 to " + highest + ".");
    }
    return value;
  }
}
