package dev.transparentcache.consumer.garage;

import java.time.LocalDate;
import java.util.function.Function;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** An ordinary application, with no cache annotation or hint. Its pages rely on open-in-view. */
@SpringBootApplication
@RestController
public class Garage {
  private static final int PAGE_SIZE = 5;

  private final Customers customers;
  private final Vehicles vehicles;
  private final Mechanics mechanics;
  private final Repairs repairs;

  Garage(Customers customers, Vehicles vehicles, Mechanics mechanics, Repairs repairs) {
    this.customers = customers;
    this.vehicles = vehicles;
    this.mechanics = mechanics;
    this.repairs = repairs;
  }

  @GetMapping("/customers")
  String search(@RequestParam String surname, @RequestParam int page) {
    return table(
        customers.findBySurnameStartingWith(
            surname, PageRequest.of(page, PAGE_SIZE, Sort.by("surname", "id"))),
        customer ->
            heading(customer) + customer.getVehicles().stream().map(Vehicle::getPlate).toList());
  }

  @GetMapping("/customers/{id}")
  String customer(@PathVariable int id) {
    Customer customer = customers.findById(id).orElseThrow();
    return heading(customer) + customer.getVehicles().stream().map(Garage::history).toList();
  }

  @GetMapping("/customers/{id}/edit")
  String editForm(@PathVariable int id) {
    Customer customer = customers.findById(id).orElseThrow();
    return heading(customer) + " version " + customer.getVersion();
  }

  @PostMapping("/customers/{id}/edit")
  String edit(@PathVariable int id, @RequestParam String phone) {
    Customer customer = customers.findById(id).orElseThrow();
    customer.setPhone(phone);
    return "saved as version " + customers.save(customer).getVersion();
  }

  @GetMapping("/vehicles/{id}/repairs/new")
  String repairForm(@PathVariable int id) {
    Vehicle vehicle = vehicles.findById(id).orElseThrow();
    return heading(vehicle.getCustomer()) + history(vehicle);
  }

  @PostMapping("/vehicles/{id}/repairs/new")
  String addRepair(
      @PathVariable int id,
      @RequestParam int mechanic,
      @RequestParam String done,
      @RequestParam String task) {
    Repair repair =
        new Repair(
            vehicles.findById(id).orElseThrow(),
            mechanics.findById(mechanic).orElseThrow(),
            LocalDate.parse(done),
            task);
    return "saved as repair " + repairs.save(repair).getId();
  }

  @GetMapping("/mechanics")
  String mechanics(@RequestParam int page) {
    return table(
        mechanics.findAll(PageRequest.of(page, PAGE_SIZE, Sort.by("id"))),
        mechanic -> mechanic.getId() + " " + mechanic.getName() + mechanic.getSkills());
  }

  private static <T> String table(Page<T> page, Function<T, String> row) {
    return page.map(row).getContent() + " of " + page.getTotalElements();
  }

  private static String heading(Customer customer) {
    return customer.getId()
        + " "
        + customer.getSurname()
        + ", "
        + customer.getTown()
        + ", "
        + customer.getPhone();
  }

  private static String history(Vehicle vehicle) {
    return vehicle.getMake().getName()
        + " "
        + vehicle.getPlate()
        + vehicle.getRepairs().stream()
            .map(
                repair ->
                    repair.getDone()
                        + " "
                        + repair.getTask()
                        + " by "
                        + repair.getMechanic().getName())
            .toList();
  }
}
