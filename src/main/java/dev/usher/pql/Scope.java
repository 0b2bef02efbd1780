package dev.usher.pql;

import dev.usher.pql.Expr.Ref;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The variables and items in sight while a rule is read. A name's slot is its position here. */
final class Scope {
    /** The first slot after the profile's. */
    static final int FIRST_SLOT = 1;

    static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    /** In lower case. A variable cannot have such a name, and a path that starts with one is written in backquotes. */
    static final Set<String> RESERVED = Set.of(
            "and",
            "or",
            "not",
            "true",
            "false",
            "null",
            "in",
            "notin",
            "like",
            "occurs",
            "select",
            "exists",
            "forall",
            "from",
            "where",
            "over",
            "let",
            "now",
            "today",
            "yesterday",
            "tomorrow");

    private final List<String> names = new ArrayList<>(List.of(""));

    /** The slots that bare paths and carets start from, outermost first. */
    private final List<Integer> items = new ArrayList<>(List.of(0));

    int depth() {
        return names.size();
    }

    void nameProfile(String name, Place place) {
        names.set(0, checked(name, place));
    }

    int declare(String name, Place place) {
        names.add(checked(name, place));
        return names.size() - 1;
    }

    /** Declares a lambda's parameters or, when it has none, a new current item. Gives the first slot. */
    int declare(List<String> parameters, Place place) {
        int slot = depth();
        if (parameters.isEmpty()) {
            names.add("");
            items.add(slot);
        }
        parameters.forEach(name -> declare(name, place));
        return slot;
    }

    /** Declares a chain step's label, which is also the current item until {@link #endStep}. */
    int beginStep(String label, int firstSlot, Place place) {
        if (names.lastIndexOf(label) >= firstSlot) {
            throw place.bad("two steps are labelled " + Wording.shorten(label) + ". Give each its own label.");
        }
        int slot = declare(label, place);
        items.add(slot);
        return slot;
    }

    void endStep() {
        items.remove(items.size() - 1);
    }

    /** Forgets everything from this slot on. */
    void leave(int slot) {
        names.subList(slot, names.size()).clear();
        items.removeIf(item -> item >= slot);
    }

    Optional<Ref> variable(String name) {
        int slot = names.lastIndexOf(name);
        return slot < 0 ? Optional.empty() : Optional.of(slot == 0 ? profile() : new Ref(name, slot));
    }

    Ref profile() {
        return new Ref(items.size() == 1 ? "" : "$1", 0);
    }

    /** The current item, or the one so many filters further out. */
    Ref item(int up, Place place) {
        if (up >= items.size()) {
            throw place.bad("this climbs out of more filters than there are. Remove a ^, or use $1 for the profile.");
        }
        int slot = items.get(items.size() - 1 - up);
        return slot == 0 ? profile() : new Ref("^".repeat(up), slot);
    }

    /** In a step's WHEN, a bare label stands for the time of that step's item. */
    static Expr timeOfLabel(Expr time, int firstSlot, String timeField) {
        return time instanceof Ref ref && ref.slot() >= firstSlot ? Expr.field(ref, timeField) : time;
    }

    private static String checked(String name, Place place) {
        if (!PLAIN_NAME.matcher(name).matches()
                || RESERVED.contains(name.toLowerCase(Locale.ROOT))
                || name.equals(Expr.EVENTS)) {
            throw place.bad(Wording.shorten(name)
                    + " cannot name a variable. Use letters A to Z, digits and _, and no word of the language.");
        }
        return name;
    }
}
