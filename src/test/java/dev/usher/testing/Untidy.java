package dev.usher.testing;

import dev.usher.xdm.Sha256;
import java.util.Locale;
import java.util.Random;

/** An address as people and their systems write it, each as {@code Namespace:id}. */
public final class Untidy {
    private Untidy() {}

    /** @param address in its canonical form */
    public static String text(String address, Random random) {
        String upper = address.toUpperCase(Locale.ROOT);
        return pick(
                random,
                address,
                upper,
                " " + address + "\u00a0",
                "\u200b" + upper.charAt(0) + address.substring(1),
                address + "\ufeff\t");
    }

    public static String email(String address, Random random) {
        String hash = Sha256.hex(address);
        return pick(
                random,
                "Email:" + text(address, random),
                "email:" + text(address, random),
                "Email_LC_SHA256:" + hash,
                "Email_LC_SHA256:" + hash.toUpperCase(Locale.ROOT),
                "Email_LC_SHA256:" + text(address, random));
    }

    /** @param number a North American one in E.164, for a server whose phone region is US */
    public static String phone(String number, Random random) {
        String national = "(%s) %s-%s".formatted(number.substring(2, 5), number.substring(5, 8), number.substring(8));
        return pick(
                random,
                "Phone:" + number,
                "Phone:" + national,
                "Phone:+1\u00a0" + national,
                "Phone:1-" + number.substring(2),
                "Phone_SHA256:" + Sha256.hex(number).toUpperCase(Locale.ROOT),
                "Phone_SHA256:" + national);
    }

    private static String pick(Random random, String... options) {
        return options[random.nextInt(options.length)];
    }
}
