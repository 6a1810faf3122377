namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Works out which form a JSON payload has, and hands over its readings: at least one, unless it says that it has none.</summary>
internal sealed class JsonDecoder
{
    private const int LongestSharedLabels = 256;

    private readonly JsonSignals signals;
    private readonly JsonTree tree;
    private readonly Reading reading;
    private readonly TagListReader tags;
    private readonly FieldReader fields;
    private readonly KnownLayout layout = new();
    private readonly FieldPath? batchPath;
    private readonly IReadingReceiver receiver;
    private readonly Signal? lone;
    private readonly int maxBatch;
    private readonly List<JsonNode> lists = [];
    private DateTimeOffset arrived;
    private int delivered;
    private long labelBudget;

    /// <param name="set">The signals to find.</param>
    /// <param name="lone">The signal that a value without a name stands for, if there is one.</param>
    /// <param name="space">The buffers to work in.</param>
    /// <param name="receiver">Takes the readings.</param>
    public JsonDecoder(SignalSet set, Signal? lone, DecodingSpace space, IReadingReceiver receiver)
    {
        (signals, tree, reading) = (new JsonSignals(set), space.Tree, space.Reading);
        (this.lone, maxBatch, this.receiver) = (lone, set.Payload.MaxBatch, receiver);
        tags = new TagListReader(signals, space.Series);
        fields = new FieldReader(signals, tags, layout, reading);
        batchPath = set.Payload.Batch is { } path ? new FieldPath(path) : null;
    }

    public void Decode(ReadOnlySpan<byte> payload, DateTimeOffset arrived, bool oversized)
    {
        reading.Clear();
        if (!oversized && layout.TryRead(payload, reading))
        {
            receiver.Receive(reading);
            return;
        }

        (this.arrived, delivered) = (arrived, 0);
        lists.Clear();
        layout.Watch();
        Begin(default);

        tree.Parse(payload);
        labelBudget = tree.Text.Length;
        if (!oversized && tree.Values is { IsComplete: true, First: { } first } values && (first.IsObject || values.Count == 1))
        {
            ReadMessages(values);
            layout.Learn(payload, tree, reading);
        }
        else
        {
            ReadDamaged(oversized);
        }
    }

    private void ReadDamaged(bool oversized)
    {
        if (tree.Values.First is { IsObject: true } damaged)
        {
            fields.ReadFields(damaged, depth: 0, lists);
            reading.ClearSamples();
        }
        else if (lone is not null && !oversized)
        {
            reading.Offer(lone.Index, lone.FromText(tree.Text), rank: 0);
            Deliver();
            return;
        }

        Deliver(oversized ? Faults.TooLarge : Faults.Unreadable);
    }

    private void ReadMessages(JsonNode values)
    {
        if (batchPath is null)
        {
            ReadBatch(values, default);
            return;
        }

        foreach (JsonNode message in values)
        {
            Begin(default);
            fields.ReadFields(message, depth: 0, lists);
            fields.FollowPaths(message);
            reading.ClearSamples();
            layout.Invalidate();
            if (batchPath.Follow(message) is not { IsArray: true, First: not null } batch)
            {
                if (!HoldsNoData(message))
                {
                    Deliver(Faults.Unreadable);
                }
            }
            else if (tags.IsTagList(batch) && signals.Paths is [])
            {
                ReadTags(batch);
            }
            else
            {
                ReadBatch(batch, Shared());
            }
        }
    }

    private void ReadBatch(JsonNode items, Labels shared)
    {
        foreach (JsonNode item in items)
        {
            if (delivered > maxBatch)
            {
                return;
            }

            Begin(shared);
            if (item.IsObject)
            {
                ReadObject(item);
            }
            else if (item.IsArray)
            {
                ReadList(item);
            }
            else
            {
                ReadBare(item);
            }
        }
    }

    private void ReadObject(JsonNode item)
    {
        int firstList = lists.Count;
        fields.ReadFields(item, depth: 0, lists);
        bool isTimed = fields.FollowPaths(item);
        if (item.IsTooDeep || reading.Mentioned > 0)
        {
            ReportPassedOver(firstList);
            Deliver(item.IsTooDeep ? Faults.TooDeep : null);
        }
        else if (lists.Count > firstList)
        {
            ReadLists(firstList);
        }
        else if (tags.IsWantedTag(item))
        {
            ReadTags(item);
        }
        else if (lone is not null && item.ChildAmong(JsonSignals.ValueKeys) is not null)
        {
            reading.Ts = reading.Ts.IsEmpty && !isTimed ? item.Child("t"u8)?.Raw ?? default : reading.Ts;
            ReadBare(item);
        }
        else if (!HoldsNoData(item))
        {
            Deliver();
        }

        lists.RemoveRange(firstList, lists.Count - firstList);
    }

    /// <summary>Reads every list that holds signals by name, or failing that the first.</summary>
    private void ReadLists(int first)
    {
        (Labels shared, int end, int before) = (Shared(), lists.Count, delivered);
        for (int index = first; index < end && delivered <= maxBatch; index++)
        {
            if (end - first > 1 && HoldsSignals(lists[index]))
            {
                Begin(shared);
                ReadList(lists[index]);
            }
        }

        if (delivered == before)
        {
            ReadList(lists[first]);
        }
    }

    private void ReadList(JsonNode list)
    {
        fields.FollowPaths(list);
        if (reading.Mentioned > 0 || list.First is not { } first)
        {
            ReportPassedOver(lists.Count);
            Deliver(reading.Mentioned > 0 ? null : Faults.Unreadable);
        }
        else if (tags.IsTagList(list) && !list.IsTooDeep)
        {
            ReadTags(list);
        }
        else if (first.IsObject || HoldsSignals(list) || (first.IsArray && !list.IsTooDeep))
        {
            ReadBatch(list, Shared());
        }
        else if (list.IsTooDeep || (list.Count != signals.Set.Count && list.Count != signals.Set.RequiredCount))
        {
            Deliver(list.IsTooDeep ? Faults.TooDeep : Faults.WrongLength);
        }
        else
        {
            ReadInOrder(list);
        }
    }

    private void ReadInOrder(JsonNode list)
    {
        bool isWhole = list.Count == signals.Set.Count;
        int position = 0;
        foreach (JsonNode value in list)
        {
            while (!isWhole && signals.Set[position].IsOptional)
            {
                position++;
            }

            fields.Offer(signals.Set[position++], value, rank: 0);
        }

        Deliver();
    }

    private void ReadTags(JsonNode list)
    {
        layout.Invalidate();

        // A lone tag's id is its name.
        bool isNamedById = list.IsObject && list.Child("id"u8) is { IsString: true } id && signals.Set.FindTag(id.Text, out _) is not null;
        reading.Id = isNamedById ? default : reading.Id;
        ReadOnlyMemory<byte> stated = reading.Ts;
        if (!tags.TryLoad(list, arrived))
        {
            Deliver(Faults.Unreadable);
            return;
        }

        bool more = tags.TryTake(reading, out ReadOnlyMemory<byte> ts);
        do
        {
            reading.Ts = ts.IsEmpty || (!stated.IsEmpty && tags.MakesOneReading) ? stated : ts;
            Deliver();
        }
        while (more && delivered <= maxBatch && tags.TryTake(reading, out ts));
    }

    private void ReadBare(JsonNode value)
    {
        if (lone is not null)
        {
            fields.Offer(lone, value, rank: 0);
        }

        layout.Invalidate();
        Deliver(lone is null ? Faults.Unreadable : null);
    }

    private void ReportPassedOver(int firstList)
    {
        bool isPassedOver = fields.PassedOver;
        for (int index = firstList; index < lists.Count; index++)
        {
            isPassedOver |= HoldsSignals(lists[index]);
        }

        if (isPassedOver)
        {
            layout.Invalidate();
            receiver.ReadingsPassedOver();
        }
    }

    private Labels Shared() => new(reading.Id, reading.Ts, fields.StatedQuality);

    private void Begin(Labels shared)
    {
        reading.Clear();
        (reading.Id, reading.Ts) = (shared.Id, shared.Ts);
        fields.Begin(shared.Quality);
    }

    private void Deliver(string[]? fault = null)
    {
        reading.Fault = ++delivered > maxBatch ? Faults.BatchTooLarge : fault;
        reading.Ts = reading.Ts.IsEmpty ? fields.SourceTs : reading.Ts;
        if (delivered > 1 || fault is not null || fields.StatedQuality > SignalState.Good)
        {
            layout.Invalidate();
        }

        // A huge id around a batch would otherwise be sent back thousands of times.
        labelBudget += LongestSharedLabels - reading.Id.Length - reading.Ts.Length;
        if (labelBudget < 0)
        {
            labelBudget += reading.Id.Length + reading.Ts.Length - LongestSharedLabels;
            reading.Id = reading.Ts = default;
        }

        reading.Judge(fields.StatedQuality);
        receiver.Receive(reading);
    }

    // A data set that reports a failure may leave out its payload, and is no keep-alive.
    private bool HoldsNoData(JsonNode message) =>
        OpcUaMessages.HoldsNoData(message) && (fields.StatedQuality <= SignalState.Good || message.Child("MessageType"u8) is not null);

    private bool HoldsSignals(JsonNode list)
    {
        foreach (JsonNode item in list)
        {
            if (item.IsObject && (signals.AreAnyIn(item) || tags.IsWantedTag(item)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What the readings of a batch inherit from the object around it.</summary>
    private readonly record struct Labels(ReadOnlyMemory<byte> Id, ReadOnlyMemory<byte> Ts, SignalState Quality);
}
