package io.windrow.storage.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;
import org.apache.pekko.serialization.Serializer;
import org.apache.pekko.serialization.Serializers;

/** Writes the parts of a stored value: texts, and objects through Pekko's serialization. */
final class Payloads {
  private final Serialization serialization;

  Payloads(ActorSystem system) {
    serialization = SerializationExtension.get(system);
  }

  static void putText(String text, ByteSink out) {
    out.putSized(text.getBytes(UTF_8));
  }

  static String getText(ByteSource in) {
    return new String(in.getSized(), UTF_8);
  }

  void put(Object payload, ByteSink out) {
    Serializer serializer = serialization.findSerializerFor(payload);
    out.putLong(serializer.identifier());
    putText(Serializers.manifestFor(serializer, payload), out);
    out.putSized(serialization.serialize(payload).get());
  }

  Object get(ByteSource in) {
    int serializer = (int) in.getLong();
    String manifest = getText(in);
    return serialization.deserialize(in.getSized(), serializer, manifest).get();
  }
}
