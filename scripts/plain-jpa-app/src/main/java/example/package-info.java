/** A plain JPA application that gets a hit, keeps it, and loses it. */
@NullMarked
package example;

import org.jspecify.annotations.NullMarked;
