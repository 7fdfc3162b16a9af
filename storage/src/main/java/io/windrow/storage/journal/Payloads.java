package io.windrow.storage.journal;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;
import org.apache.pekko.serialization.Serializer;
import org.apache.pekko.serialization.Serializers;

/** Writes the objects in a stored value through Pekko's serialization. */
final class Payloads {
  private final Serialization serialization;

  Payloads(ActorSystem system) {
    serialization = SerializationExtension.get(system);
  }

  void put(Object payload, ByteSink out) {
    Serializer serializer = serialization.findSerializerFor(payload);
    out.putLong(serializer.identifier());
    out.putText(Serializers.manifestFor(serializer, payload));
    out.putSized(serialization.serialize(payload).get());
  }

  Object get(ByteSource in) {
    int serializer = (int) in.getLong();
    String manifest = in.getText();
    return serialization.deserialize(in.getSized(), serializer, manifest).get();
  }
}
