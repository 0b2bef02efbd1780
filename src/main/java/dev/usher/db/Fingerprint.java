package dev.usher.db;

import dev.usher.xdm.Sha256;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.sqlite.Function;

/** The first 64 bits of a text's SHA-256, which make a far smaller index than the text does. They are stored. */
public final class Fingerprint {
    private Fingerprint() {}

    public static long of(String text) {
        return ByteBuffer.wrap(Sha256.of(Tx.storable(text))).getLong();
    }

    /** Gives migrations the same, as the function {@code fingerprint}. */
    static void define(Connection connection, Dialect dialect) throws SQLException {
        if (dialect == Dialect.SQLITE) {
            Function.create(connection.unwrap(Connection.class), "fingerprint", new Function() {
                @Override
                protected void xFunc() throws SQLException {
                    result(of(value_text(0)));
                }
            });
            return;
        }
        try (Statement statement = connection.createStatement()) {
            statement.execute("""
                    CREATE OR REPLACE FUNCTION fingerprint(text) RETURNS BIGINT LANGUAGE sql
                    AS $$ SELECT CAST(CAST('x' || substr(encode(sha256(convert_to($1, 'UTF8')), 'hex'), 1, 16) AS bit(64)) AS BIGINT) $$""");
        }
    }
}
