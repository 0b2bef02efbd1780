package dev.usher.template;

import dev.usher.json.BadInput;

/** A template gave no usable output for this data. The message is for users. */
public final class RenderFailure extends BadInput {
    private static final long serialVersionUID = 1L;

    public RenderFailure(String reason) {
        super(reason);
    }
}
