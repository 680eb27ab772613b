using System.Globalization;
using System.Text;
using Confluent.Kafka;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Clients;

namespace GrassFusion.Kafka.Delivery;

/// <summary>Makes the messages that answer an input message, with its key and headers.</summary>
internal sealed class OutgoingFactory(Topics topics, int outputPartitions)
{
    private const string HeaderPrefix = "grassfusion.";

    private readonly TopicPartition _byKey = new(topics.Output, Partition.Any);
    private readonly TopicPartition[] _outputs =
        [.. Enumerable.Range(0, outputPartitions).Select(partition => new TopicPartition(topics.Output, partition))];
    private readonly TopicPartition _deadLetters = new(topics.DeadLetters, Partition.Any);
    private readonly TopicPartition _feedback = new(topics.Feedback, Topics.OnlyPartition);

    public static MessageSource SourceOf(Consumed input) => new(input.Topic, input.Partition, input.Offset);

    /// <summary>
    /// Results without a key follow their input's partition, since scattering them would lose their order.
    /// </summary>
    public OutgoingMessage Result(Consumed input, byte[] result, OutgoingKind kind = OutgoingKind.Result) => new(
        kind,
        input.Message.Key is null ? _outputs[input.Partition % _outputs.Length] : _byKey,
        new KafkaMessage { Key = input.Message.Key, Headers = input.Message.Headers, Value = result },
        input);

    public OutgoingMessage Feedback(byte[] feedback) =>
        new(OutgoingKind.Extra, _feedback, new KafkaMessage { Value = feedback });

    /// <summary>The message as it came, so that it can be mended and sent again.</summary>
    public OutgoingMessage DeadLetter(Consumed input, string reason)
    {
        var original = (input as DecodedInput)?.Original ?? input.Message;
        var headers = Explain(input, (input as DecodedInput)?.Problem ?? reason, original.Headers);
        var letter = new KafkaMessage { Key = original.Key, Value = original.Value, Headers = headers };
        return new(OutgoingKind.DeadLetter, _deadLetters, letter, input);
    }

    /// <summary>A dead letter for a refused result, and a bare one for a refused dead letter.</summary>
    public OutgoingMessage Replace(OutgoingMessage refused, string refusal)
    {
        var input = refused.Cause!;
        if (refused.Kind == OutgoingKind.Result)
        {
            return DeadLetter(input, $"Kafka refused its result of {refused.Message.Value!.Length} bytes: {refusal}.");
        }

        var headers = Explain(
            input,
            Encoding.UTF8.GetString(refused.Message.Headers.GetLastBytes(HeaderPrefix + "reason")),
            carried: null);
        var original = (input as DecodedInput)?.Original ?? input.Message;
        Add(headers, "omitted", OutgoingMessage.SizeOf(original).ToString(CultureInfo.InvariantCulture));
        return new OutgoingMessage(
            OutgoingKind.Essential, _deadLetters, new KafkaMessage { Value = [], Headers = headers }, input);
    }

    private static Headers Explain(Consumed input, string reason, Headers? carried)
    {
        Headers headers = [];
        foreach (var header in carried ?? [])
        {
            headers.Add(header.Key, header.GetValueBytes());
        }

        Add(headers, "reason", reason);
        Add(headers, "source.topic", input.Topic);
        Add(headers, "source.partition", input.Partition.Value.ToString(CultureInfo.InvariantCulture));
        Add(headers, "source.offset", input.Offset.Value.ToString(CultureInfo.InvariantCulture));
        return headers;
    }

    private static void Add(Headers headers, string name, string text) =>
        headers.Add(HeaderPrefix + name, Encoding.UTF8.GetBytes(text));
}
