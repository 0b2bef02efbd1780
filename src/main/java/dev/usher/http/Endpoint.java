package dev.usher.http;

/** Answers one call on a worker thread, where it may block. */
public interface Endpoint {
    Reply answer(Call call);
}
