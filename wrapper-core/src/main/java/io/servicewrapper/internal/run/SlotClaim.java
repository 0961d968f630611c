package io.servicewrapper.internal.run;

/**
 * A lane's next unit.
 *
 * @param slot the unit's position among those of the round
 * @param bookmark what the lane keeps as {@link ControlFrame.Lane#slot}, so that its next claim goes on from there
 */
public record SlotClaim(int slot, int bookmark) {}
