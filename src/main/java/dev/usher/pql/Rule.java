package dev.usher.pql;

import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;

/** A PQL rule, checked and compiled. Immutable, so any number of threads may evaluate it at once. */
public final class Rule {
    public static final int MAX_LENGTH = 20_000;

    private final Expr tree;
    private final String text;
    private final Code code;
    private final Reads reads;

    private Rule(Expr tree, String text) {
        this.tree = tree;
        this.text = text;
        this.code = new Compiler().condition(tree, Scope.FIRST_SLOT);
        this.reads = ReadsFinder.find(tree);
    }

    /**
     * Reads {@code pql/text}. The expression need not be a condition; see {@link #requireCondition}.
     *
     * @throws BadRule with the line and column of the first mistake
     */
    public static Rule parse(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new BadRule(1, 1, tooLong(text));
        }
        return new Rule(TextReader.read(text), text);
    }

    /**
     * Reads {@code pql/json}.
     *
     * @throws BadInput naming the path of the node at fault
     */
    public static Rule parseJson(String tree) {
        Expr expr = TreeReader.read(tree);
        String text = new TextWriter(expr).write(expr);
        if (text.length() > MAX_LENGTH) {
            throw new BadInput("As text, " + tooLong(text));
        }
        return new Rule(expr, text);
    }

    private static String tooLong(String text) {
        return "the rule is " + text.length() + " characters long; the limit is " + MAX_LENGTH
                + ". Split it into audiences and join them with inSegment.";
    }

    /** The rule as {@code pql/text}: just as it was written, if it was written as text. */
    public String text() {
        return text;
    }

    /** The rule as {@code pql/json}. */
    public String json() {
        return Json.write(TreeWriter.write(tree));
    }

    /** Throws {@link BadInput} if the rule plainly gives a value, such as a number, rather than true or false. */
    public void requireCondition() {
        if (Checker.neverCondition(tree)) {
            throw new BadInput("The rule " + Checker.NOT_A_CONDITION);
        }
    }

    public Reads reads() {
        return reads;
    }

    /**
     * Decides whether the subject matches at {@code now}, with calendar units taken in {@code zone}.
     *
     * @throws TooCostly if that takes too many steps
     */
    public Outcome evaluate(Subject subject, Instant now, ZoneId zone) {
        Run run = new Run(subject, now, zone, Run.MAX_STEPS);
        boolean matches = code.holds(run);
        return new Outcome(matches, run.nextChange());
    }

    /**
     * Says clause by clause why the subject matches or not.
     *
     * @throws TooCostly just when {@link #evaluate} does
     */
    public Explanation explain(Subject subject, Instant now, ZoneId zone) {
        boolean matches = evaluate(subject, now, zone).matches();
        try {
            // Explaining also visits the clauses that evaluating skips, and some of them more than once.
            Run run = new Run(subject, now, zone, 4 * Run.MAX_STEPS);
            return new Explanation(matches, new Explainer(tree, run).clauses(tree));
        } catch (TooCostly e) {
            String detail = "the rule is too costly to explain clause by clause";
            return new Explanation(matches, List.of(new Clause(text, matches, detail, List.of())));
        }
    }

    @Override
    public String toString() {
        return text;
    }
}
