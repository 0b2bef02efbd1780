package dev.usher.pql;

import java.util.List;

/** Why a profile does or does not match. It matches when all of the clauses pass. */
public record Explanation(boolean matches, List<Clause> clauses) {}
