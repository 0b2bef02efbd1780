package dev.usher.dataprep;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Adobe Analytics' {@code events} and {@code products} strings. */
final class AnalyticsFunctions {
    private static final List<String> PRODUCT_COLUMNS = List.of("categories", "names", "quantities", "prices");
    private static final int EVENTS = 4;
    private static final int EVARS = 5;

    private AnalyticsFunctions() {}

    static void addTo(Functions all) {
        all.addStrict(
                "aa_get_event_id",
                "events, name",
                in -> event(in.text(0), ",", in.text(1))
                        .filter(rest -> rest.contains(":"))
                        .map(rest -> rest.substring(rest.indexOf(':') + 1))
                        .orElse(null));
        all.addStrict(
                "aa_get_event_value",
                "events, name",
                in -> event(in.text(0), ",", in.text(1))
                        .map(rest -> Values.number(Values.of(amount(rest))))
                        .orElse(null));
        PRODUCT_COLUMNS.forEach(name -> all.addStrict(
                "aa_get_product_" + name,
                "products",
                in -> column(in, PRODUCT_COLUMNS.indexOf(name)).map(cell -> cell.isEmpty() ? null : cell)));
        all.addStrict(
                "aa_get_product_event_values",
                "products, name",
                in -> column(in, EVENTS)
                        .map(cell -> event(cell, "\\|", in.text(1))
                                .map(AnalyticsFunctions::amount)
                                .orElse(null)));
        all.addStrict(
                "aa_get_product_evars",
                "products, name",
                in -> column(in, EVARS)
                        .map(cell -> event(cell, "\\|", in.text(1))
                                .map(rest -> rest.replaceFirst("^=", ""))
                                .orElse(null)));
    }

    /** What follows the name in {@code name=value:id}. */
    private static Optional<String> event(String list, String separator, String name) {
        return Stream.of(list.split(separator))
                .map(String::strip)
                .filter(item -> item.split("[=:]", -1)[0].equals(name))
                .map(item -> item.substring(name.length()))
                .findFirst();
    }

    private static String amount(String rest) {
        return rest.startsWith("=") ? rest.substring(1).split(":", -1)[0] : "1";
    }

    private static Stream<String> column(Arguments in, int index) {
        return Stream.of(in.text(0).split(","))
                .map(product ->
                        Stream.of(product.split(";")).skip(index).findFirst().orElse(""));
    }
}
