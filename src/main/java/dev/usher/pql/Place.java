package dev.usher.pql;

import dev.usher.json.BadInput;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.JaroWinklerSimilarity;

/** Where something stands in a rule's source: a line and column of text, or the path of a JSON node. */
@FunctionalInterface
interface Place {
    /** An error at this place, for the caller to throw. */
    BadInput bad(String problem);

    /** An error that offers the known name most like the given one. */
    default BadInput unknown(String kind, String name, Stream<String> known) {
        String shown = Wording.shorten(name);
        JaroWinklerSimilarity similarity = new JaroWinklerSimilarity();
        String nearest = known.max(Comparator.comparing(
                        each -> similarity.apply(each.toLowerCase(Locale.ROOT), shown.toLowerCase(Locale.ROOT))))
                .orElseThrow();
        return bad(shown + " is not a known " + kind + ". Did you mean " + nearest + "?");
    }
}
