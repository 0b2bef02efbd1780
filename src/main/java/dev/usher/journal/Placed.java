package dev.usher.journal;

/** An entry with its place in the journal. */
public record Placed(int partition, long position, Entry entry) {}
