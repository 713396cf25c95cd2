export const calibrationViews = {};
