package dev.usher.cluster;

/** A part of the work that a node may take. Every node answers management calls. */
public enum NodeRole {
    /** Takes events from players and sites. */
    COLLECTOR,
    /** Applies the journal, and runs timers and jobs. */
    PROCESSOR,
    /** Renders and sends deliveries. */
    SENDER
}
