package dev.usher.register;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a viewer can say yes or no to. */
public enum Purpose {
    COLLECT("collect"),
    SHARE("share"),
    MARKETING("marketing.any"),
    EMAIL("marketing.email"),
    PUSH("marketing.push"),
    SMS("marketing.sms"),
    WHATS_APP("marketing.whatsApp"),
    CALL("marketing.call"),
    FAX("marketing.fax"),
    COMMERCIAL_EMAIL("marketing.commercialEmail"),
    POSTAL_MAIL("marketing.postalMail");

    private final String field;

    Purpose(String field) {
        this.field = field;
    }

    /** Those whose refusal bars an activation, which may name a marketing channel. */
    public static Set<Purpose> ofActivation(@Nullable String channel) {
        Set<Purpose> purposes = EnumSet.of(COLLECT, SHARE, MARKETING);
        at("marketing." + channel).ifPresent(purposes::add);
        return purposes;
    }

    /** @param field a dotted path under {@code consents} */
    public static Optional<Purpose> at(String field) {
        return Stream.of(values())
                .filter(purpose -> purpose.field.equals(field))
                .findFirst();
    }

    @JsonValue
    public String field() {
        return field;
    }
}
