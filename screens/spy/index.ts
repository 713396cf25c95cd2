export const spyViews = {};
