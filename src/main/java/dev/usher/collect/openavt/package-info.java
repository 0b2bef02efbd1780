/** OpenAVT's events, as its InfluxDB backend writes them and as plain JSON. */
@NullMarked
package dev.usher.collect.openavt;

import org.jspecify.annotations.NullMarked;
