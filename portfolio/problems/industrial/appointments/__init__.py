"""The days of one course of treatment, in a calendar that is partly booked."""
