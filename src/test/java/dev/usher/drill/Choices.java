package dev.usher.drill;

import java.util.Optional;
import java.util.Random;

/**
 * With which of their switches a viewer signs in, opts out, and answers again.
 *
 * @param onDevice whether the no carries only the device's id, which it does only before the sign-in
 */
record Choices(int signInAt, int noAt, boolean onDevice, int againAt, String again) {
    private static final int NEVER = -1;

    static Choices draw(int switches, Random random) {
        int signInAt = random.nextInt(switches);
        if (random.nextInt(5) >= 2) {
            return new Choices(signInAt, NEVER, false, NEVER, "");
        }
        int noAt = random.nextInt(switches - 1);
        int settled = Math.max(noAt, signInAt) + 1;
        return new Choices(
                signInAt,
                noAt,
                noAt < signInAt && random.nextBoolean(),
                settled < switches && random.nextInt(3) > 0 ? random.nextInt(settled, switches) : NEVER,
                random.nextBoolean() ? "y" : "u");
    }

    Optional<String> answerAt(int index) {
        return index == noAt ? Optional.of("n") : Optional.of(again).filter(any -> index == againAt);
    }

    boolean endsInRefusal() {
        return noAt != NEVER && (againAt == NEVER || !again.equals("y"));
    }
}
