package dev.usher.pql;

import java.util.List;

/** One part of a rule, with a sentence about the values it saw and the parts it is made of. */
public record Clause(String pql, boolean passed, String detail, List<Clause> children) {}
