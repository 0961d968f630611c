package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP.BasicProperties;

/** A message as it came from a queue. */
@SuppressWarnings("ArrayRecordComponent") // Bodies are large, and nobody changes them.
record ReceivedMessage(String queue, BasicProperties properties, byte[] body) {}
