/** Whether one select's rows hold those of another, and the SQL for what they lack. */
@NullMarked
package dev.transparentcache.internal.containment;

import org.jspecify.annotations.NullMarked;
