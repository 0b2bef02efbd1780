package dev.usher.identity;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.i18n.phonenumbers.NumberParseException;
import com.google.i18n.phonenumbers.PhoneNumberUtil;
import com.google.i18n.phonenumbers.Phonenumber.PhoneNumber;
import dev.usher.json.BadInput;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The one spelling of each identity, and the keys by which it is found. A canonical identity is its own canonical form
 * under any region, so only the doors need to know the region.
 *
 * @param phoneRegion where a number without a country code is dialled from; empty if that is not known
 */
public record Canon(String phoneRegion) {
    public static final Canon NO_REGION = new Canon("");

    private static final Pattern UNSEEN = Pattern.compile(
            "[\\p{Z}\\p{Cc}\\p{Cf}\\x{34F}\\x{115F}\\x{1160}\\x{180B}-\\x{180F}\\x{2800}\\x{FE00}-\\x{FE0F}]");

    /** Closing the gap in "ann lee@" could give someone else's address. */
    private static final Pattern UNSEEN_IN_EMAIL =
            Pattern.compile("(?!(?<=[\\p{L}\\p{M}\\d]) [\\p{L}\\d][^@]*@)" + UNSEEN.pattern());

    private static final Pattern WRAPPED_EMAIL = Pattern.compile("(?:[^<>]*<|mailto:)([^<>:@]+@[^<>@]+)>?");
    private static final Pattern EMAIL = Pattern.compile("[^@<>,;: ]+@[^@<>,;:.]+\\.[^@<>,;:]+");
    private static final Pattern DIALLED = Pattern.compile("[\\d()+./\\p{Pd}]{5,40}");
    private static final Pattern E164 = Pattern.compile("\\+[1-9]\\d{4,16}");
    private static final Pattern DIGEST = Pattern.compile("\\p{XDigit}{64}");
    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}");

    /** Might be a hash of another kind, which hashing again would spoil. */
    private static final Pattern TOKEN = Pattern.compile("(?!([+/-]*\\d){8,17}$)[\\w+/=-]+");

    public Canon {
        phoneRegion = phoneRegion.toUpperCase(Locale.ROOT);
        if (!phoneRegion.isEmpty()
                && !PhoneNumberUtil.getInstance().getSupportedRegions().contains(phoneRegion)) {
            throw new BadInput("--phone-region", "must be a country's two-letter code, such as US or GB");
        }
    }

    public Identity of(Identity identity) {
        String id = spell(IdForm.of(identity), identity.id());
        return id.equals(identity.id()) ? identity : new Identity(identity.namespace(), id);
    }

    /** Junk keeps its spelling, by which it is known. */
    public String spell(IdForm form, String given) {
        if (form == IdForm.CUSTOM || Junk.reason(given).isPresent()) {
            return given;
        }
        String seen = visible(given, form == IdForm.EMAIL ? UNSEEN_IN_EMAIL : UNSEEN);
        String lower = Normalizer.normalize(seen.toLowerCase(Locale.ROOT), Normalizer.Form.NFC);
        if (isDigest(seen) || Junk.reason(seen).isPresent()) {
            return lower;
        }
        return switch (form) {
            case EMAIL -> bareEmail(lower);
            case PHONE -> phone(lower);
            case HASHED_EMAIL, HASHED_PHONE ->
                TOKEN.matcher(seen).matches() ? seen : Sha256.hex(spell(form.clear(), given));
            case IDFA -> UUID.matcher(seen).matches() ? seen.toUpperCase(Locale.ROOT) : given;
            case ADVERTISING_ID -> UUID.matcher(seen).matches() ? lower : given;
            case HASHED ->
                TOKEN.matcher(seen).matches()
                                && !(seen.contains("-") && UUID.matcher(seen).matches())
                        ? seen
                        : Sha256.hex(lower);
            case CUSTOM -> given;
        };
    }

    private static String visible(String text, Pattern unseen) {
        return text.chars().allMatch(c -> c > ' ' && c < 127)
                ? text
                : unseen.matcher(Normalizer.normalize(unseen.matcher(text).replaceAll(""), Normalizer.Form.NFKC))
                        .replaceAll("");
    }

    private static String bareEmail(String text) {
        Matcher wrapped = WRAPPED_EMAIL.matcher(text);
        return wrapped.matches() ? wrapped.group(1) : text;
    }

    /** One that cannot be read keeps its digits, so that its spellings at least match each other. */
    private String phone(String text) {
        boolean dialled = DIALLED.matcher(text).matches();
        return parse(text, phoneRegion, false)
                .or(() -> text.startsWith("00") ? parse("+" + text.substring(2), "", false) : Optional.empty())
                .or(() -> dialled && !phoneRegion.isEmpty() ? parse("+" + text, "", true) : Optional.empty())
                .orElse(dialled ? text.replaceAll("[^\\d+]", "") : text);
    }

    /** @param guessed whether the number must be one that is in use, rather than only of the right length */
    private static Optional<String> parse(String text, String region, boolean guessed) {
        if (region.isEmpty() && !text.contains("+")) {
            return Optional.empty();
        }
        PhoneNumberUtil numbers = PhoneNumberUtil.getInstance();
        try {
            PhoneNumber number = numbers.parse(text, region.isEmpty() ? "ZZ" : region);
            boolean whole = guessed
                    ? numbers.isValidNumber(number)
                    : numbers.isPossibleNumberWithReason(number) == PhoneNumberUtil.ValidationResult.IS_POSSIBLE;
            return whole && !numbers.isAlphaNumber(text.replaceFirst("^tel:", ""))
                    ? Optional.of(numbers.format(number, PhoneNumberUtil.PhoneNumberFormat.E164))
                    : Optional.empty();
        } catch (NumberParseException e) {
            return Optional.empty();
        }
    }

    public static boolean isDigest(String text) {
        return text.length() == 64 && DIGEST.matcher(text).matches();
    }

    /** Why a canonical identity is not what its namespace holds, to follow the name of its field. */
    public Optional<String> flaw(Identity identity) {
        String id = identity.id();
        String flaw =
                switch (IdForm.of(identity)) {
                    case CUSTOM -> null;
                    case EMAIL -> EMAIL.matcher(id).matches() ? null : "is not an email address";
                    case PHONE ->
                        E164.matcher(id).matches()
                                ? null
                                : phoneRegion.isEmpty()
                                        ? "is not a phone number with a country code, and --phone-region is not set"
                                        : "is not a phone number, either in " + phoneRegion + " or with a country code";
                    case IDFA, ADVERTISING_ID -> UUID.matcher(id).matches() ? null : "is not a UUID";
                    case HASHED_EMAIL, HASHED_PHONE, HASHED ->
                        isDigest(id) ? null : "is not a SHA-256 in 64 hex digits";
                };
        return Optional.ofNullable(flaw);
    }

    /** What the sender of this id should know, without the id itself. */
    Optional<String> warning(IdentityMap.Item item) {
        IdForm form = IdForm.of(item.code());
        if (form == IdForm.CUSTOM) {
            return Optional.empty();
        }
        Identity identity = of(item.identity());
        return flaw(identity)
                .map(flaw -> flaw + ". It is kept, but may match no one.")
                .or(() -> Optional.of("came in clear, and was hashed.")
                        .filter(any -> form.isHashed() && !isDigest(visible(item.id(), UNSEEN))))
                .filter(any -> Junk.reason(identity.id()).isEmpty())
                .map(warning -> "The " + item.code() + " value " + warning);
    }

    public List<String> warnings(JsonNode holder) {
        return IdentityMap.read(holder).stream()
                .flatMap(item -> warning(item).stream())
                .distinct()
                .toList();
    }

    /** Respells the ids in the holder's {@code identityMap}, and returns whether any changed. */
    public boolean respell(JsonNode holder) {
        boolean changed = false;
        for (Map.Entry<String, JsonNode> namespace :
                holder.path(IdentityMap.FIELD).properties()) {
            IdForm form = IdForm.of(namespace.getKey());
            for (JsonNode item : form == IdForm.CUSTOM ? List.<JsonNode>of() : namespace.getValue()) {
                String given = item.path("id").asText();
                String id = spell(form, given);
                if (!id.equals(given) && item instanceof ObjectNode object) {
                    object.put("id", id);
                    changed = true;
                }
            }
        }
        return changed;
    }

    /**
     * Identities that share a key are one address. A clear address has the key of its hash; a phone has two, as
     * partners hash it both with and without its plus sign. Keys are stored.
     */
    public static List<String> keys(Identity identity) {
        IdForm form = IdForm.of(identity);
        if (!form.isAddress()) {
            return List.of(NO_REGION.of(identity).key());
        }
        String prefix = form.clear() == IdForm.EMAIL ? "email_lc_sha256:" : "phone_sha256:";
        // Parsing a number is slow, and most are canonical already.
        String id = form == IdForm.PHONE && E164.matcher(identity.id()).matches()
                ? identity.id()
                : NO_REGION.spell(form, identity.id());
        if (form.isHashed() || isDigest(id)) {
            return List.of(prefix + id);
        }
        return form == IdForm.PHONE && id.startsWith("+")
                ? List.of(prefix + Sha256.hex(id), prefix + Sha256.hex(id.substring(1)))
                : List.of(prefix + Sha256.hex(id));
    }

    public static Set<String> keys(Collection<Identity> identities) {
        Set<String> keys = new LinkedHashSet<>();
        identities.forEach(identity -> keys.addAll(keys(identity)));
        return keys;
    }

    /** Whether two different identities are one address, as an email and its hash are. */
    static boolean areTwins(Identity first, Identity second) {
        IdForm form = IdForm.of(first).clear();
        return form.isAddress()
                && form == IdForm.of(second).clear()
                && !Collections.disjoint(keys(first), keys(second));
    }

    /** The email or phone that a text without a namespace is, if it looks like one. */
    public Optional<Identity> addressIn(String text) {
        if (text.length() > IdentityMap.MAX_ID_BYTES) {
            return Optional.empty();
        }
        String seen = visible(text, UNSEEN);
        if (seen.contains("@")) {
            return Optional.of(of(new Identity("email", text)))
                    .filter(email -> EMAIL.matcher(email.id()).matches());
        }
        return Optional.of(seen)
                .filter(DIALLED.asMatchPredicate())
                .map(number -> of(new Identity("phone", number)))
                .filter(phone -> E164.matcher(phone.id()).matches());
    }
}
