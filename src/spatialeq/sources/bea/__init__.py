"""The Bureau of Economic Analysis's regional accounts."""
