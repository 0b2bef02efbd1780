package dev.usher.drill;

/** What the drill runs on. */
enum Setup {
    /** One node on SQLite. */
    EMBEDDED,
    /** Two nodes on PostgreSQL. */
    POSTGRESQL,
    /** Two nodes on PostgreSQL, with the journal in Kafka. */
    KAFKA
}
