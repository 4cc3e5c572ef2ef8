"""What a run or a report states: the outlook, the adjustment, the bridge, budget rates and warnings."""
